-- --as fifo --depth 4 --read-delay 0
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity fifo_array is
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

architecture rtl of fifo_array is
  type storage is array (0 to 3) of std_logic_vector(1 downto 0);
  signal words : storage;
  signal wr_bin, wr_above, wr_gray, rd_caught, rd_steady : unsigned(2 downto 0);
  signal rd_bin, rd_above, rd_gray, wr_caught, wr_steady : unsigned(2 downto 0);
  signal is_full, is_empty : std_logic;
begin
  wr_above <= wr_bin + 1;
  rd_above <= rd_bin + 1;
  is_full <= '1' when (wr_gray xor rd_steady) = "110" else '0';
  is_empty <= '1' when rd_gray = wr_steady else '0';
  process (wr_clk)
  begin
    if rising_edge(wr_clk) then
      if wr_rst = '1' then
        wr_bin <= "000";
        wr_gray <= "000";
        rd_caught <= "000";
        rd_steady <= "000";
      else
        rd_caught <= rd_gray;
        rd_steady <= rd_caught;
        if wr_en = '1' and is_full = '0' then
          words(to_integer(wr_bin(1 downto 0))) <= wr_data;
          wr_bin <= wr_above;
          wr_gray <= wr_above xor shift_right(wr_above, 1);
        end if;
      end if;
    end if;
  end process;
  process (rd_clk)
  begin
    if rising_edge(rd_clk) then
      if rd_rst = '1' then
        rd_bin <= "000";
        rd_gray <= "000";
        wr_caught <= "000";
        wr_steady <= "000";
      else
        wr_caught <= wr_gray;
        wr_steady <= wr_caught;
        if rd_en = '1' and is_empty = '0' then
          rd_bin <= rd_above;
          rd_gray <= rd_above xor shift_right(rd_above, 1);
        end if;
      end if;
    end if;
  end process;
  full <= is_full;
  empty <= is_empty;
  rd_data <= words(to_integer(rd_bin(1 downto 0)));
end architecture;
