-- --as bin2gray
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity encoder_slices is
  port (
    bin  : in  std_logic_vector(3 downto 0);
    gray : out std_logic_vector(3 downto 0)
  );
end entity;

architecture rtl of encoder_slices is
  signal shifted, either, both : std_logic_vector(3 downto 0);
begin
  shifted <= '0' & bin(3 downto 1);
  either <= bin or shifted;
  both <= bin and shifted;
  gray <= either and not both;
end architecture;
