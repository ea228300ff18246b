-- --as counter --reset async
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity counter_unsigned is
  port (
    clk  : in  std_logic;
    rst  : in  std_logic;
    en   : in  std_logic;
    gray : out std_logic_vector(3 downto 0);
    bin  : out std_logic_vector(3 downto 0)
  );
end entity;

architecture rtl of counter_unsigned is
  signal count, above, word : unsigned(3 downto 0);
begin
  above <= count + 1;
  process (clk, rst)
  begin
    if rst = '1' then
      count <= "0000";
      word <= "0000";
    elsif rising_edge(clk) then
      if en = '1' then
        count <= above;
        word <= above xor shift_right(above, 1);
      end if;
    end if;
  end process;
  gray <= std_logic_vector(word);
  bin <= std_logic_vector(count);
end architecture;
