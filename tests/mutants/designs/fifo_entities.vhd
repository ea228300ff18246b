-- --as fifo --depth 4 --read-delay 0
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity pointer is
  port (
    clk   : in  std_logic;
    rst   : in  std_logic;
    step  : in  std_logic;
    other : in  unsigned(2 downto 0);
    slot  : out unsigned(1 downto 0);
    own   : out unsigned(2 downto 0);
    seen  : out unsigned(2 downto 0)
  );
end entity;

architecture rtl of pointer is
  signal count, above, sent, caught, steady : unsigned(2 downto 0);
begin
  above <= count + 1;
  process (clk)
  begin
    if rising_edge(clk) then
      if rst = '1' then
        count <= "000";
        sent <= "000";
      elsif step = '1' then
        count <= above;
        sent <= above xor shift_right(above, 1);
      end if;
    end if;
  end process;
  process (clk)
  begin
    if rising_edge(clk) then
      caught <= other;
      steady <= caught;
    end if;
  end process;
  slot <= count(1 downto 0);
  own <= sent;
  seen <= steady;
end architecture;

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity fifo_entities is
  port (
    wr_clk   : in  std_logic;
    wr_rst   : in  std_logic;
    wr_en    : in  std_logic;
    wr_data  : in  std_logic_vector(1 downto 0);
    rd_clk   : in  std_logic;
    rd_rst   : in  std_logic;
    rd_en    : in  std_logic;
    full     : out std_logic;
    empty    : out std_logic;
    rd_data  : out std_logic_vector(1 downto 0)
  );
end entity;

architecture rtl of fifo_entities is
  type storage is array (0 to 3) of std_logic_vector(1 downto 0);
  signal words : storage;
  signal head, tail, head_seen, tail_seen : unsigned(2 downto 0);
  signal head_slot, tail_slot : unsigned(1 downto 0);
  signal push, pop, is_full, is_empty : std_logic;
begin
  writer : entity work.pointer port map (wr_clk, wr_rst, push, tail, head_slot, head, tail_seen);
  reader : entity work.pointer port map (rd_clk, rd_rst, pop, head, tail_slot, tail, head_seen);
  push <= wr_en and not is_full;
  pop <= rd_en and not is_empty;
  is_full <= '1' when head = (tail_seen xor "110") else '0';
  is_empty <= '0' when tail /= head_seen else '1';
  process (wr_clk)
  begin
    if rising_edge(wr_clk) then
      if push = '1' then
        words(to_integer(head_slot)) <= wr_data;
      end if;
    end if;
  end process;
  full <= is_full;
  empty <= is_empty;
  rd_data <= words(to_integer(tail_slot));
end architecture;
