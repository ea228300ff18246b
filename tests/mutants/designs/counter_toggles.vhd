-- --as counter --reset sync
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity counter_toggles is
  port (
    clk   : in  std_logic;
    rst_n : in  std_logic;
    en    : in  std_logic;
    gray  : out std_logic_vector(3 downto 0)
  );
end entity;

architecture rtl of counter_toggles is
  signal odd : std_logic;
  signal word, flip : std_logic_vector(3 downto 0);
begin
  flip(0) <= not odd;
  flip(1) <= odd and word(0);
  flip(2) <= odd and word(1) and not word(0);
  flip(3) <= odd and (word(1) nor word(0));
  process (clk)
  begin
    if rising_edge(clk) then
      odd <= (odd xor en) and rst_n;
    end if;
  end process;
  process (clk)
  begin
    if rising_edge(clk) then
      if rst_n = '0' then
        word <= "0000";
      elsif en = '1' then
        word <= word xor flip;
      end if;
    end if;
  end process;
  gray <= word;
end architecture;
