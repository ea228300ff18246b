-- --as sync
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity sync_inverted is
  port (
    src_clk   : in  std_logic;
    src_rst   : in  std_logic;
    src_inc   : in  std_logic;
    dst_clk   : in  std_logic;
    dst_rst   : in  std_logic;
    src_count : out std_logic_vector(2 downto 0);
    dst_count : out std_logic_vector(2 downto 0)
  );
end entity;

architecture rtl of sync_inverted is
  signal count, above, sent, caught, steady, seen : unsigned(2 downto 0);
begin
  above <= count + 1;
  process (src_clk, src_rst)
  begin
    if src_rst = '1' then
      count <= "000";
      sent <= "000";
    elsif rising_edge(src_clk) then
      if src_inc = '1' then
        count <= above;
        sent <= above xor shift_right(above, 1);
      end if;
    end if;
  end process;
  process (dst_clk, dst_rst)
  begin
    if dst_rst = '1' then
      caught <= "111";
    elsif rising_edge(dst_clk) then
      caught <= not sent;
    end if;
  end process;
  process (dst_clk)
  begin
    if rising_edge(dst_clk) then
      if dst_rst = '1' then
        steady <= "111";
      else
        steady <= caught;
      end if;
    end if;
  end process;
  seen <= not steady;
  src_count <= std_logic_vector(count);
  dst_count <= seen(2) & (seen(2) xor seen(1)) & (seen(2) xor seen(1) xor seen(0));
end architecture;
