-- bin2gray_8
--
-- 8-bit binary to Gray converter.
--
-- Latency: none. The output can glitch: register it before it crosses clock domains.
--
-- Ports:
--   in  bin   a binary number
--   out gray  its word in the reflected Gray code
--
-- Made by:
--   graysmith build --width 8

library ieee;
use ieee.std_logic_1164.all;

entity bin2gray_8 is
  port (
    bin  : in  std_logic_vector(7 downto 0);
    gray : out std_logic_vector(7 downto 0)
  );
end entity bin2gray_8;

architecture rtl of bin2gray_8 is
begin

  gray(0) <= bin(1) xor bin(0);
  gray(1) <= bin(2) xor bin(1);
  gray(2) <= bin(3) xor bin(2);
  gray(3) <= bin(4) xor bin(3);
  gray(4) <= bin(5) xor bin(4);
  gray(5) <= bin(6) xor bin(5);
  gray(6) <= bin(7) xor bin(6);
  gray(7) <= bin(7);

end architecture rtl;
