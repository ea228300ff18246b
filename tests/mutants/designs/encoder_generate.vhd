-- --as bin2gray
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity encoder_generate is
  port (
    bin  : in  std_logic_vector(3 downto 0);
    gray : out std_logic_vector(3 downto 0)
  );
end entity;

architecture rtl of encoder_generate is
begin
  each_bit : for i in 0 to 2 generate
    gray(i) <= '1' when bin(i) /= bin(i + 1) else '0';
  end generate;
  gray(3) <= bin(3);
end architecture;
