-- --as gray2bin
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity decoder_reflect is
  port (
    gray : in  std_logic_vector(3 downto 0);
    bin  : out std_logic_vector(3 downto 0)
  );
end entity;

architecture rtl of decoder_reflect is
  signal upper, lower : std_logic_vector(1 downto 0);
begin
  upper <= gray(3) & (gray(3) xor gray(2));
  lower <= gray(1) & (gray(1) xor gray(0));
  bin(3 downto 2) <= upper;
  bin(1 downto 0) <= not lower when upper(0) = '1' else lower;
end architecture;
