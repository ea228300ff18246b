-- --as sync
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity sync_shifter is
  port (
    src_clk   : in  std_logic;
    src_rst_n : in  std_logic;
    src_inc   : in  std_logic;
    dst_clk   : in  std_logic;
    dst_rst_n : in  std_logic;
    src_count : out std_logic_vector(2 downto 0);
    dst_count : out std_logic_vector(2 downto 0)
  );
end entity;

architecture rtl of sync_shifter is
  signal odd : std_logic;
  signal sent, flip, seen : std_logic_vector(2 downto 0);
  signal chain : std_logic_vector(8 downto 0);
begin
  flip <= (odd and not sent(0)) & (odd and sent(0)) & not odd;
  process (src_clk)
  begin
    if rising_edge(src_clk) then
      if src_inc = '1' then
        odd <= not odd;
        sent <= sent xor flip;
      end if;
      if src_rst_n = '0' then
        odd <= '0';
        sent <= "000";
      end if;
    end if;
  end process;
  process (dst_clk)
  begin
    if rising_edge(dst_clk) then
      chain <= (chain(5 downto 0) & sent) and (8 downto 0 => dst_rst_n);
    end if;
  end process;
  seen <= chain(8 downto 6);
  src_count <= sent(2) & (sent(2) xor sent(1)) & odd;
  dst_count(2) <= seen(2);
  dst_count(1) <= seen(2) xor seen(1);
  dst_count(0) <= seen(2) xor seen(1) xor seen(0);
end architecture;
