-- gray_counter_8
--
-- 8-bit Gray counter with a period of 256: from a word with an even number of ones, counting up
-- flips bit 0, and from an odd one the bit above the lowest 1.
--
-- Latency: gray comes straight from flip-flops, and shows a step after the edge that takes it. A
-- step flips exactly one bit, the wrap included. Reset and load are outside that guarantee: they
-- can flip many bits at once.
--
-- Ports:
--   in  clk   clock, rising edge
--   in  rst   synchronous reset to index 0, active high
--   in  en    count at this edge
--   out gray  the count, in Gray code
--
-- Made by:
--   graysmith build --width 8

library ieee;
use ieee.std_logic_1164.all;

entity gray_counter_8 is
  port (
    clk  : in  std_logic;
    rst  : in  std_logic;
    en   : in  std_logic;
    gray : out std_logic_vector(7 downto 0)
  );
end entity gray_counter_8;

architecture rtl of gray_counter_8 is
  signal gray_q : std_logic_vector(7 downto 0);
  signal odd : std_logic;
  signal seek_0, seek_1, seek_2, seek_3 : std_logic;
  signal clear_3_2 : std_logic;
  signal seek_4 : std_logic;
  signal clear_4_2 : std_logic;
  signal seek_5 : std_logic;
  signal clear_5_2 : std_logic;
  signal seek_6 : std_logic;

  attribute keep : string;
  attribute keep of clear_3_2 : signal is "true";
  attribute keep of clear_4_2 : signal is "true";
  attribute keep of clear_5_2 : signal is "true";
begin

  seek_0 <= en and odd;
  seek_1 <= seek_0 and not gray_q(0);
  seek_2 <= seek_1 and not gray_q(1);
  seek_3 <= seek_2 and not gray_q(2);
  clear_3_2 <= not gray_q(2) and not gray_q(3);
  seek_4 <= seek_2 and clear_3_2;
  clear_4_2 <= clear_3_2 and not gray_q(4);
  seek_5 <= seek_2 and clear_4_2;
  clear_5_2 <= clear_4_2 and not gray_q(5);
  seek_6 <= seek_2 and clear_5_2;

  process (clk)
  begin
    if rising_edge(clk) then
      if rst = '1' then
        gray_q <= "00000000";
        odd <= '0';
      else
        gray_q(0) <= gray_q(0) xor (en and not odd);
        gray_q(1) <= gray_q(1) xor (seek_0 and gray_q(0));
        gray_q(2) <= gray_q(2) xor (seek_1 and gray_q(1));
        gray_q(3) <= gray_q(3) xor (seek_2 and gray_q(2));
        gray_q(4) <= gray_q(4) xor (seek_3 and gray_q(3));
        gray_q(5) <= gray_q(5) xor (seek_4 and gray_q(4));
        gray_q(6) <= gray_q(6) xor (seek_5 and gray_q(5));
        gray_q(7) <= gray_q(7) xor seek_6;
        odd <= odd xor en;
      end if;
    end if;
  end process;

  gray <= gray_q;

end architecture rtl;
