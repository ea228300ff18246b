-- gray2bin_8
--
-- 8-bit Gray to binary converter: a ripple chain of XORs.
--
-- Latency: none.
--
-- Ports:
--   in  gray  a word of the reflected Gray code
--   out bin   its index, in binary
--
-- Made by:
--   graysmith build --width 8

library ieee;
use ieee.std_logic_1164.all;

entity gray2bin_8 is
  port (
    gray : in  std_logic_vector(7 downto 0);
    bin  : out std_logic_vector(7 downto 0)
  );
end entity gray2bin_8;

architecture rtl of gray2bin_8 is
  signal bin_6, bin_5, bin_4, bin_3, bin_2, bin_1 : std_logic;
begin

  bin_6 <= gray(7) xor gray(6);
  bin_5 <= bin_6 xor gray(5);
  bin_4 <= bin_5 xor gray(4);
  bin_3 <= bin_4 xor gray(3);
  bin_2 <= bin_3 xor gray(2);
  bin_1 <= bin_2 xor gray(1);

  bin(0) <= bin_1 xor gray(0);
  bin(1) <= bin_1;
  bin(2) <= bin_2;
  bin(3) <= bin_3;
  bin(4) <= bin_4;
  bin(5) <= bin_5;
  bin(6) <= bin_6;
  bin(7) <= gray(7);

end architecture rtl;
