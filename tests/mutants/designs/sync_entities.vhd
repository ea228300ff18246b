-- --as sync
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity flop_row is
  port (
    clk : in  std_logic;
    rst : in  std_logic;
    d   : in  std_logic_vector(2 downto 0);
    q   : out std_logic_vector(2 downto 0)
  );
end entity;

architecture rtl of flop_row is
  signal held : std_logic_vector(2 downto 0);
begin
  process (clk, rst)
  begin
    if rst = '1' then
      held <= "000";
    elsif rising_edge(clk) then
      held <= d;
    end if;
  end process;
  q <= held;
end architecture;

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity sync_entities is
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

architecture rtl of sync_entities is
  signal count, moved, coded, sent, first, second, third : std_logic_vector(2 downto 0);
begin
  moved <= std_logic_vector(unsigned(count) + 1) when src_inc = '1' else count;
  coded <= moved xor ('0' & moved(2 downto 1));
  counting : entity work.flop_row port map (src_clk, src_rst, moved, count);
  sending : entity work.flop_row port map (src_clk, src_rst, coded, sent);
  catching : entity work.flop_row port map (dst_clk, dst_rst, sent, first);
  settling : entity work.flop_row port map (dst_clk, dst_rst, first, second);
  showing : entity work.flop_row port map (dst_clk, dst_rst, second, third);
  src_count <= count;
  dst_count <= third(2) & (third(2) xor third(1)) & (third(2) xor third(1) xor third(0));
end architecture;
