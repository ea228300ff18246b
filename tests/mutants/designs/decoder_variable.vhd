-- --as gray2bin
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity decoder_variable is
  port (
    gray : in  std_logic_vector(3 downto 0);
    bin  : out std_logic_vector(3 downto 0)
  );
end entity;

architecture rtl of decoder_variable is
begin
  process (all)
    variable odd : std_logic;
  begin
    bin <= "0000";
    odd := '0';
    for i in 3 downto 0 loop
      odd := odd xor gray(i);
      if odd = '1' then
        bin(i) <= '1';
      end if;
    end loop;
  end process;
end architecture;
