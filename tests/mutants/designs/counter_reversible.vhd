-- --as counter --reset sync
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity counter_reversible is
  port (
    clk        : in  std_logic;
    rst        : in  std_logic;
    en         : in  std_logic;
    up         : in  std_logic;
    load       : in  std_logic;
    load_value : in  std_logic_vector(2 downto 0);
    gray       : out std_logic_vector(2 downto 0)
  );
end entity;

architecture rtl of counter_reversible is
  signal word, count, moved : unsigned(2 downto 0);
begin
  count <= word xor shift_right(word, 1) xor shift_right(word, 2);
  moved <= count + 1 when up = '1' else count - 1;
  process (clk)
  begin
    if rising_edge(clk) then
      if rst = '1' then
        word <= "000";
      elsif load = '1' then
        word <= unsigned(load_value);
      elsif en = '1' then
        word <= moved xor ('0' & moved(2 downto 1));
      end if;
    end if;
  end process;
  gray <= std_logic_vector(word);
end architecture;
