-- --as fifo --depth 2 --read-delay 0
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity fifo_registers is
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

architecture rtl of fifo_registers is
  signal even_word, odd_word : std_logic_vector(1 downto 0);
  signal head, tail_caught, tail_steady : std_logic_vector(1 downto 0);
  signal tail, head_caught, head_steady : std_logic_vector(1 downto 0);
  signal is_full, is_empty : std_logic;
begin
  is_full <= (head(1) xor tail_steady(1)) and (head(0) xor tail_steady(0));
  is_empty <= (tail(1) xnor head_steady(1)) and (tail(0) xnor head_steady(0));
  process (wr_clk, wr_rst)
  begin
    if wr_rst = '1' then
      even_word <= "00";
      odd_word <= "00";
      head <= "00";
      tail_caught <= "00";
      tail_steady <= "00";
    elsif rising_edge(wr_clk) then
      tail_caught <= tail;
      tail_steady <= tail_caught;
      if wr_en = '1' and is_full = '0' then
        head <= head(0) & not head(1);
        if head(1) = head(0) then
          even_word <= wr_data;
        else
          odd_word <= wr_data;
        end if;
      end if;
    end if;
  end process;
  process (rd_clk, rd_rst)
  begin
    if rd_rst = '1' then
      tail <= "00";
      head_caught <= "00";
      head_steady <= "00";
    elsif rising_edge(rd_clk) then
      head_caught <= head;
      head_steady <= head_caught;
      if rd_en = '1' and is_empty = '0' then
        tail <= tail(0) & not tail(1);
      end if;
    end if;
  end process;
  full <= is_full;
  empty <= is_empty;
  rd_data <= even_word when tail(1) = tail(0) else odd_word;
end architecture;
