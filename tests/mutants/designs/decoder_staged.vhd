-- --as gray2bin --stages 2
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity decoder_staged is
  port (
    clk  : in  std_logic;
    gray : in  std_logic_vector(3 downto 0);
    bin  : out std_logic_vector(3 downto 0)
  );
end entity;

architecture rtl of decoder_staged is
  signal word, pairs, whole : unsigned(3 downto 0);
begin
  word <= unsigned(gray);
  process (clk)
  begin
    if rising_edge(clk) then
      pairs <= word xor shift_right(word, 1);
    end if;
  end process;
  process (clk)
  begin
    if rising_edge(clk) then
      whole <= pairs xor ("00" & pairs(3 downto 2));
    end if;
  end process;
  bin <= std_logic_vector(whole);
end architecture;
