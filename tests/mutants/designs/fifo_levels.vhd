-- --as fifo --depth 4 --read-delay 0
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity fifo_levels is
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

architecture rtl of fifo_levels is
  signal words : std_logic_vector(7 downto 0);
  signal wr_bin, wr_gray, rd_caught, rd_steady, taken, level : unsigned(2 downto 0);
  signal rd_bin, rd_gray, wr_caught, wr_steady, given : unsigned(2 downto 0);
  signal is_full, is_empty : std_logic;
begin
  level <= wr_bin - taken;
  is_full <= level(2);
  is_empty <= '1' when rd_bin = given else '0';
  process (wr_clk)
  begin
    if rising_edge(wr_clk) then
      wr_gray <= wr_bin xor shift_right(wr_bin, 1);
      rd_caught <= rd_gray;
      rd_steady <= rd_caught;
      taken <= rd_steady xor shift_right(rd_steady, 1) xor shift_right(rd_steady, 2);
      if wr_en = '1' and is_full = '0' then
        wr_bin <= wr_bin + 1;
        case wr_bin(1 downto 0) is
          when "00" => words(1 downto 0) <= wr_data;
          when "01" => words(3 downto 2) <= wr_data;
          when "10" => words(5 downto 4) <= wr_data;
          when others => words(7 downto 6) <= wr_data;
        end case;
      end if;
      if wr_rst_n = '0' then
        wr_bin <= "000";
        wr_gray <= "000";
        rd_caught <= "000";
        rd_steady <= "000";
        taken <= "000";
      end if;
    end if;
  end process;
  process (rd_clk)
  begin
    if rising_edge(rd_clk) then
      rd_gray <= rd_bin xor shift_right(rd_bin, 1);
      wr_caught <= wr_gray;
      wr_steady <= wr_caught;
      given <= wr_steady xor shift_right(wr_steady, 1) xor shift_right(wr_steady, 2);
      if rd_en = '1' and is_empty = '0' then
        rd_bin <= rd_bin + 1;
      end if;
      if rd_rst_n = '0' then
        rd_bin <= "000";
        rd_gray <= "000";
        wr_caught <= "000";
        wr_steady <= "000";
        given <= "000";
      end if;
    end if;
  end process;
  process (all)
  begin
    case rd_bin(1 downto 0) is
      when "00" => rd_data <= words(1 downto 0);
      when "01" => rd_data <= words(3 downto 2);
      when "10" => rd_data <= words(5 downto 4);
      when others => rd_data <= words(7 downto 6);
    end case;
  end process;
  full <= is_full;
  empty <= is_empty;
end architecture;
