-- --as bin2gray
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity encoder_case is
  port (
    bin  : in  std_logic_vector(2 downto 0);
    gray : out std_logic_vector(2 downto 0)
  );
end entity;

architecture rtl of encoder_case is
begin
  process (all)
  begin
    gray <= "000";
    case bin is
      when "000" => gray <= "000";
      when "001" => gray <= "001";
      when "010" => gray <= "011";
      when "011" => gray <= "010";
      when "100" => gray <= "110";
      when "101" => gray <= "111";
      when "110" => gray <= "101";
      when others => gray <= "100";
    end case;
  end process;
end architecture;
