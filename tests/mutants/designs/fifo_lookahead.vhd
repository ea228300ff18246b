-- --as fifo --depth 4 --read-delay 0
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity fifo_lookahead is
  port (
    wr_clk   : in  std_logic;
    wr_rst_n : in  std_logic;
    wr_en    : in  std_logic;
    wr_data  : in  std_logic_vector(1 downto 0);
    rd_clk   : in  std_logic;
    rd_rst_n : in  std_logic;
    rd_en    : in  std_logic;
    full     : out std_logic;
    empty    : out std_logic;
    rd_data  : out std_logic_vector(1 downto 0)
  );
end entity;

architecture rtl of fifo_lookahead is
  type storage is array (0 to 3) of std_logic_vector(1 downto 0);
  signal words : storage;
  signal wr_bin, wr_next, wr_coded, wr_gray, rd_caught, rd_steady : unsigned(2 downto 0);
  signal rd_bin, rd_next, rd_coded, rd_gray, wr_caught, wr_steady : unsigned(2 downto 0);
  signal push, pop, is_full, is_empty, will_be_full, will_be_empty : std_logic;
begin
  push <= wr_en and not is_full;
  pop <= rd_en and not is_empty;
  wr_next <= wr_bin + 1 when push = '1' else wr_bin;
  rd_next <= rd_bin + 1 when pop = '1' else rd_bin;
  wr_coded <= wr_next xor shift_right(wr_next, 1);
  rd_coded <= rd_next xor shift_right(rd_next, 1);
  will_be_full <= '1' when wr_coded = (not rd_steady(2 downto 1) & rd_steady(0)) else '0';
  will_be_empty <= '1' when rd_coded = wr_steady else '0';
  process (wr_clk)
  begin
    if rising_edge(wr_clk) then
      if push = '1' then
        words(to_integer(wr_bin(1 downto 0))) <= wr_data;
      end if;
    end if;
  end process;
  process (rd_clk)
  begin
    if rising_edge(rd_clk) then
      rd_data <= words(to_integer(rd_next(1 downto 0)));
    end if;
  end process;
  process (wr_clk, wr_rst_n)
  begin
    if wr_rst_n = '0' then
      wr_bin <= "000";
      wr_gray <= "000";
      rd_caught <= "000";
      rd_steady <= "000";
      is_full <= '0';
    elsif rising_edge(wr_clk) then
      wr_bin <= wr_next;
      wr_gray <= wr_coded;
      rd_caught <= rd_gray;
      rd_steady <= rd_caught;
      is_full <= will_be_full;
    end if;
  end process;
  process (rd_clk, rd_rst_n)
  begin
    if rd_rst_n = '0' then
      rd_bin <= "000";
      rd_gray <= "000";
      wr_caught <= "000";
      wr_steady <= "000";
      is_empty <= '1';
    elsif rising_edge(rd_clk) then
      rd_bin <= rd_next;
      rd_gray <= rd_coded;
      wr_caught <= wr_gray;
      wr_steady <= wr_caught;
      is_empty <= will_be_empty;
    end if;
  end process;
  full <= is_full;
  empty <= is_empty;
end architecture;
