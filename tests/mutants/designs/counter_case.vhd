-- --as counter --reset async --modulus 6
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity counter_case is
  port (
    clk   : in  std_logic;
    rst_n : in  std_logic;
    en    : in  std_logic;
    gray  : out std_logic_vector(2 downto 0);
    last  : out std_logic
  );
end entity;

architecture rtl of counter_case is
  signal word : std_logic_vector(2 downto 0);
begin
  process (clk, rst_n)
  begin
    if rst_n = '0' then
      word <= "000";
    elsif rising_edge(clk) then
      if en = '1' then
        case word is
          when "000" => word <= "001";
          when "001" => word <= "011";
          when "011" => word <= "111";
          when "111" => word <= "101";
          when "101" => word <= "100";
          when "100" => word <= "000";
          when others => word <= "000";
        end case;
      end if;
    end if;
  end process;
  gray <= word;
  last <= '1' when word = "100" else '0';
end architecture;
