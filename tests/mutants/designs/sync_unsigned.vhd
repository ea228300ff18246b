-- --as sync
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity sync_unsigned is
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

architecture rtl of sync_unsigned is
  signal count, above, coded, sent, caught, steady : unsigned(2 downto 0);
begin
  above <= count + 1;
  coded <= above xor shift_right(above, 1);
  process (src_clk)
  begin
    if rising_edge(src_clk) then
      if src_rst = '1' then
        count <= "000";
        sent <= "000";
      elsif src_inc = '1' then
        count <= above;
        sent <= coded;
      end if;
    end if;
  end process;
  process (dst_clk)
  begin
    if rising_edge(dst_clk) then
      if dst_rst = '1' then
        caught <= "000";
        steady <= "000";
      else
        caught <= sent;
        steady <= caught;
      end if;
    end if;
  end process;
  src_count <= std_logic_vector(count);
  dst_count <= std_logic_vector(steady xor shift_right(steady, 1) xor shift_right(steady, 2));
end architecture;
