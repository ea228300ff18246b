-- --as counter --reset sync --init 5
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity counter_falling is
  port (
    clk  : in  std_logic;
    rst  : in  std_logic;
    en   : in  std_logic;
    gray : out std_logic_vector(2 downto 0);
    last : out std_logic
  );
end entity;

architecture rtl of counter_falling is
  signal ahead : unsigned(2 downto 0) := "110";
  signal word : unsigned(2 downto 0) := "111";
  signal at_last : std_logic := '0';
begin
  process (clk)
  begin
    if falling_edge(clk) then
      if en = '1' then
        ahead <= ahead + 1;
        word <= ahead xor shift_right(ahead, 1);
        at_last <= ahead(2) and ahead(1) and ahead(0);
      end if;
      if rst = '1' then
        ahead <= "110";
        word <= "111";
        at_last <= '0';
      end if;
    end if;
  end process;
  gray <= std_logic_vector(word);
  last <= at_last;
end architecture;
