-- bin2gray_8_tb
--
-- Self-checking testbench for bin2gray_8. It applies every input, and expects the software
-- generator's words. It prints PASS, or ends with an error.
--
-- Made by:
--   graysmith build --width 8

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use std.textio.all;

entity bin2gray_8_tb is
end entity bin2gray_8_tb;

architecture test of bin2gray_8_tb is
  signal bin : std_logic_vector(7 downto 0);
  signal gray : std_logic_vector(7 downto 0);

  function image(bits : std_logic_vector) return string is
    variable text : string(1 to bits'length);
    variable filled : natural := 0;
  begin
    for at in bits'range loop
      filled := filled + 1;
      text(filled) := std_logic'image(bits(at))(2);
    end loop;
    return text;
  end function;
begin

  dut : entity work.bin2gray_8
    port map (
      bin => bin,
      gray => gray
    );

  process
    variable cycle : natural := 0;
    variable errors : natural := 0;
    variable message : line;

    procedure apply(bin_value : std_logic_vector(7 downto 0)) is
    begin
      bin <= bin_value;
      wait for 4 ns;
    end procedure;

    procedure expect_gray(want : std_logic_vector(7 downto 0)) is
    begin
      if gray /= want then
        report "FAIL: cycle " & integer'image(cycle) & ": gray is " &
            image(gray) & ", expected " & image(want) severity error;
        errors := errors + 1;
      end if;
    end procedure;

    procedure tick is
    begin
      wait for 1 ns;
      cycle := cycle + 1;
    end procedure;
  begin
    apply("00000000"); expect_gray("00000000"); tick;
    apply("00000001"); expect_gray("00000001"); tick;
    apply("00000010"); expect_gray("00000011"); tick;
    apply("00000011"); expect_gray("00000010"); tick;
    apply("00000100"); expect_gray("00000110"); tick;
    apply("00000101"); expect_gray("00000111"); tick;
    apply("00000110"); expect_gray("00000101"); tick;
    apply("00000111"); expect_gray("00000100"); tick;
    apply("00001000"); expect_gray("00001100"); tick;
    apply("00001001"); expect_gray("00001101"); tick;
    apply("00001010"); expect_gray("00001111"); tick;
    apply("00001011"); expect_gray("00001110"); tick;
    apply("00001100"); expect_gray("00001010"); tick;
    apply("00001101"); expect_gray("00001011"); tick;
    apply("00001110"); expect_gray("00001001"); tick;
    apply("00001111"); expect_gray("00001000"); tick;
    apply("00010000"); expect_gray("00011000"); tick;
    apply("00010001"); expect_gray("00011001"); tick;
    apply("00010010"); expect_gray("00011011"); tick;
    apply("00010011"); expect_gray("00011010"); tick;
    apply("00010100"); expect_gray("00011110"); tick;
    apply("00010101"); expect_gray("00011111"); tick;
    apply("00010110"); expect_gray("00011101"); tick;
    apply("00010111"); expect_gray("00011100"); tick;
    apply("00011000"); expect_gray("00010100"); tick;
    apply("00011001"); expect_gray("00010101"); tick;
    apply("00011010"); expect_gray("00010111"); tick;
    apply("00011011"); expect_gray("00010110"); tick;
    apply("00011100"); expect_gray("00010010"); tick;
    apply("00011101"); expect_gray("00010011"); tick;
    apply("00011110"); expect_gray("00010001"); tick;
    apply("00011111"); expect_gray("00010000"); tick;
    apply("00100000"); expect_gray("00110000"); tick;
    apply("00100001"); expect_gray("00110001"); tick;
    apply("00100010"); expect_gray("00110011"); tick;
    apply("00100011"); expect_gray("00110010"); tick;
    apply("00100100"); expect_gray("00110110"); tick;
    apply("00100101"); expect_gray("00110111"); tick;
    apply("00100110"); expect_gray("00110101"); tick;
    apply("00100111"); expect_gray("00110100"); tick;
    apply("00101000"); expect_gray("00111100"); tick;
    apply("00101001"); expect_gray("00111101"); tick;
    apply("00101010"); expect_gray("00111111"); tick;
    apply("00101011"); expect_gray("00111110"); tick;
    apply("00101100"); expect_gray("00111010"); tick;
    apply("00101101"); expect_gray("00111011"); tick;
    apply("00101110"); expect_gray("00111001"); tick;
    apply("00101111"); expect_gray("00111000"); tick;
    apply("00110000"); expect_gray("00101000"); tick;
    apply("00110001"); expect_gray("00101001"); tick;
    apply("00110010"); expect_gray("00101011"); tick;
    apply("00110011"); expect_gray("00101010"); tick;
    apply("00110100"); expect_gray("00101110"); tick;
    apply("00110101"); expect_gray("00101111"); tick;
    apply("00110110"); expect_gray("00101101"); tick;
    apply("00110111"); expect_gray("00101100"); tick;
    apply("00111000"); expect_gray("00100100"); tick;
    apply("00111001"); expect_gray("00100101"); tick;
    apply("00111010"); expect_gray("00100111"); tick;
    apply("00111011"); expect_gray("00100110"); tick;
    apply("00111100"); expect_gray("00100010"); tick;
    apply("00111101"); expect_gray("00100011"); tick;
    apply("00111110"); expect_gray("00100001"); tick;
    apply("00111111"); expect_gray("00100000"); tick;
    apply("01000000"); expect_gray("01100000"); tick;
    apply("01000001"); expect_gray("01100001"); tick;
    apply("01000010"); expect_gray("01100011"); tick;
    apply("01000011"); expect_gray("01100010"); tick;
    apply("01000100"); expect_gray("01100110"); tick;
    apply("01000101"); expect_gray("01100111"); tick;
    apply("01000110"); expect_gray("01100101"); tick;
    apply("01000111"); expect_gray("01100100"); tick;
    apply("01001000"); expect_gray("01101100"); tick;
    apply("01001001"); expect_gray("01101101"); tick;
    apply("01001010"); expect_gray("01101111"); tick;
    apply("01001011"); expect_gray("01101110"); tick;
    apply("01001100"); expect_gray("01101010"); tick;
    apply("01001101"); expect_gray("01101011"); tick;
    apply("01001110"); expect_gray("01101001"); tick;
    apply("01001111"); expect_gray("01101000"); tick;
    apply("01010000"); expect_gray("01111000"); tick;
    apply("01010001"); expect_gray("01111001"); tick;
    apply("01010010"); expect_gray("01111011"); tick;
    apply("01010011"); expect_gray("01111010"); tick;
    apply("01010100"); expect_gray("01111110"); tick;
    apply("01010101"); expect_gray("01111111"); tick;
    apply("01010110"); expect_gray("01111101"); tick;
    apply("01010111"); expect_gray("01111100"); tick;
    apply("01011000"); expect_gray("01110100"); tick;
    apply("01011001"); expect_gray("01110101"); tick;
    apply("01011010"); expect_gray("01110111"); tick;
    apply("01011011"); expect_gray("01110110"); tick;
    apply("01011100"); expect_gray("01110010"); tick;
    apply("01011101"); expect_gray("01110011"); tick;
    apply("01011110"); expect_gray("01110001"); tick;
    apply("01011111"); expect_gray("01110000"); tick;
    apply("01100000"); expect_gray("01010000"); tick;
    apply("01100001"); expect_gray("01010001"); tick;
    apply("01100010"); expect_gray("01010011"); tick;
    apply("01100011"); expect_gray("01010010"); tick;
    apply("01100100"); expect_gray("01010110"); tick;
    apply("01100101"); expect_gray("01010111"); tick;
    apply("01100110"); expect_gray("01010101"); tick;
    apply("01100111"); expect_gray("01010100"); tick;
    apply("01101000"); expect_gray("01011100"); tick;
    apply("01101001"); expect_gray("01011101"); tick;
    apply("01101010"); expect_gray("01011111"); tick;
    apply("01101011"); expect_gray("01011110"); tick;
    apply("01101100"); expect_gray("01011010"); tick;
    apply("01101101"); expect_gray("01011011"); tick;
    apply("01101110"); expect_gray("01011001"); tick;
    apply("01101111"); expect_gray("01011000"); tick;
    apply("01110000"); expect_gray("01001000"); tick;
    apply("01110001"); expect_gray("01001001"); tick;
    apply("01110010"); expect_gray("01001011"); tick;
    apply("01110011"); expect_gray("01001010"); tick;
    apply("01110100"); expect_gray("01001110"); tick;
    apply("01110101"); expect_gray("01001111"); tick;
    apply("01110110"); expect_gray("01001101"); tick;
    apply("01110111"); expect_gray("01001100"); tick;
    apply("01111000"); expect_gray("01000100"); tick;
    apply("01111001"); expect_gray("01000101"); tick;
    apply("01111010"); expect_gray("01000111"); tick;
    apply("01111011"); expect_gray("01000110"); tick;
    apply("01111100"); expect_gray("01000010"); tick;
    apply("01111101"); expect_gray("01000011"); tick;
    apply("01111110"); expect_gray("01000001"); tick;
    apply("01111111"); expect_gray("01000000"); tick;
    apply("10000000"); expect_gray("11000000"); tick;
    apply("10000001"); expect_gray("11000001"); tick;
    apply("10000010"); expect_gray("11000011"); tick;
    apply("10000011"); expect_gray("11000010"); tick;
    apply("10000100"); expect_gray("11000110"); tick;
    apply("10000101"); expect_gray("11000111"); tick;
    apply("10000110"); expect_gray("11000101"); tick;
    apply("10000111"); expect_gray("11000100"); tick;
    apply("10001000"); expect_gray("11001100"); tick;
    apply("10001001"); expect_gray("11001101"); tick;
    apply("10001010"); expect_gray("11001111"); tick;
    apply("10001011"); expect_gray("11001110"); tick;
    apply("10001100"); expect_gray("11001010"); tick;
    apply("10001101"); expect_gray("11001011"); tick;
    apply("10001110"); expect_gray("11001001"); tick;
    apply("10001111"); expect_gray("11001000"); tick;
    apply("10010000"); expect_gray("11011000"); tick;
    apply("10010001"); expect_gray("11011001"); tick;
    apply("10010010"); expect_gray("11011011"); tick;
    apply("10010011"); expect_gray("11011010"); tick;
    apply("10010100"); expect_gray("11011110"); tick;
    apply("10010101"); expect_gray("11011111"); tick;
    apply("10010110"); expect_gray("11011101"); tick;
    apply("10010111"); expect_gray("11011100"); tick;
    apply("10011000"); expect_gray("11010100"); tick;
    apply("10011001"); expect_gray("11010101"); tick;
    apply("10011010"); expect_gray("11010111"); tick;
    apply("10011011"); expect_gray("11010110"); tick;
    apply("10011100"); expect_gray("11010010"); tick;
    apply("10011101"); expect_gray("11010011"); tick;
    apply("10011110"); expect_gray("11010001"); tick;
    apply("10011111"); expect_gray("11010000"); tick;
    apply("10100000"); expect_gray("11110000"); tick;
    apply("10100001"); expect_gray("11110001"); tick;
    apply("10100010"); expect_gray("11110011"); tick;
    apply("10100011"); expect_gray("11110010"); tick;
    apply("10100100"); expect_gray("11110110"); tick;
    apply("10100101"); expect_gray("11110111"); tick;
    apply("10100110"); expect_gray("11110101"); tick;
    apply("10100111"); expect_gray("11110100"); tick;
    apply("10101000"); expect_gray("11111100"); tick;
    apply("10101001"); expect_gray("11111101"); tick;
    apply("10101010"); expect_gray("11111111"); tick;
    apply("10101011"); expect_gray("11111110"); tick;
    apply("10101100"); expect_gray("11111010"); tick;
    apply("10101101"); expect_gray("11111011"); tick;
    apply("10101110"); expect_gray("11111001"); tick;
    apply("10101111"); expect_gray("11111000"); tick;
    apply("10110000"); expect_gray("11101000"); tick;
    apply("10110001"); expect_gray("11101001"); tick;
    apply("10110010"); expect_gray("11101011"); tick;
    apply("10110011"); expect_gray("11101010"); tick;
    apply("10110100"); expect_gray("11101110"); tick;
    apply("10110101"); expect_gray("11101111"); tick;
    apply("10110110"); expect_gray("11101101"); tick;
    apply("10110111"); expect_gray("11101100"); tick;
    apply("10111000"); expect_gray("11100100"); tick;
    apply("10111001"); expect_gray("11100101"); tick;
    apply("10111010"); expect_gray("11100111"); tick;
    apply("10111011"); expect_gray("11100110"); tick;
    apply("10111100"); expect_gray("11100010"); tick;
    apply("10111101"); expect_gray("11100011"); tick;
    apply("10111110"); expect_gray("11100001"); tick;
    apply("10111111"); expect_gray("11100000"); tick;
    apply("11000000"); expect_gray("10100000"); tick;
    apply("11000001"); expect_gray("10100001"); tick;
    apply("11000010"); expect_gray("10100011"); tick;
    apply("11000011"); expect_gray("10100010"); tick;
    apply("11000100"); expect_gray("10100110"); tick;
    apply("11000101"); expect_gray("10100111"); tick;
    apply("11000110"); expect_gray("10100101"); tick;
    apply("11000111"); expect_gray("10100100"); tick;
    apply("11001000"); expect_gray("10101100"); tick;
    apply("11001001"); expect_gray("10101101"); tick;
    apply("11001010"); expect_gray("10101111"); tick;
    apply("11001011"); expect_gray("10101110"); tick;
    apply("11001100"); expect_gray("10101010"); tick;
    apply("11001101"); expect_gray("10101011"); tick;
    apply("11001110"); expect_gray("10101001"); tick;
    apply("11001111"); expect_gray("10101000"); tick;
    apply("11010000"); expect_gray("10111000"); tick;
    apply("11010001"); expect_gray("10111001"); tick;
    apply("11010010"); expect_gray("10111011"); tick;
    apply("11010011"); expect_gray("10111010"); tick;
    apply("11010100"); expect_gray("10111110"); tick;
    apply("11010101"); expect_gray("10111111"); tick;
    apply("11010110"); expect_gray("10111101"); tick;
    apply("11010111"); expect_gray("10111100"); tick;
    apply("11011000"); expect_gray("10110100"); tick;
    apply("11011001"); expect_gray("10110101"); tick;
    apply("11011010"); expect_gray("10110111"); tick;
    apply("11011011"); expect_gray("10110110"); tick;
    apply("11011100"); expect_gray("10110010"); tick;
    apply("11011101"); expect_gray("10110011"); tick;
    apply("11011110"); expect_gray("10110001"); tick;
    apply("11011111"); expect_gray("10110000"); tick;
    apply("11100000"); expect_gray("10010000"); tick;
    apply("11100001"); expect_gray("10010001"); tick;
    apply("11100010"); expect_gray("10010011"); tick;
    apply("11100011"); expect_gray("10010010"); tick;
    apply("11100100"); expect_gray("10010110"); tick;
    apply("11100101"); expect_gray("10010111"); tick;
    apply("11100110"); expect_gray("10010101"); tick;
    apply("11100111"); expect_gray("10010100"); tick;
    apply("11101000"); expect_gray("10011100"); tick;
    apply("11101001"); expect_gray("10011101"); tick;
    apply("11101010"); expect_gray("10011111"); tick;
    apply("11101011"); expect_gray("10011110"); tick;
    apply("11101100"); expect_gray("10011010"); tick;
    apply("11101101"); expect_gray("10011011"); tick;
    apply("11101110"); expect_gray("10011001"); tick;
    apply("11101111"); expect_gray("10011000"); tick;
    apply("11110000"); expect_gray("10001000"); tick;
    apply("11110001"); expect_gray("10001001"); tick;
    apply("11110010"); expect_gray("10001011"); tick;
    apply("11110011"); expect_gray("10001010"); tick;
    apply("11110100"); expect_gray("10001110"); tick;
    apply("11110101"); expect_gray("10001111"); tick;
    apply("11110110"); expect_gray("10001101"); tick;
    apply("11110111"); expect_gray("10001100"); tick;
    apply("11111000"); expect_gray("10000100"); tick;
    apply("11111001"); expect_gray("10000101"); tick;
    apply("11111010"); expect_gray("10000111"); tick;
    apply("11111011"); expect_gray("10000110"); tick;
    apply("11111100"); expect_gray("10000010"); tick;
    apply("11111101"); expect_gray("10000011"); tick;
    apply("11111110"); expect_gray("10000001"); tick;
    apply("11111111"); expect_gray("10000000"); tick;

    assert errors = 0 report "FAIL: " & integer'image(errors) & " mismatches" severity failure;
    write(message, string'("PASS"));
    writeline(output, message);
    wait;
  end process;

end architecture test;
