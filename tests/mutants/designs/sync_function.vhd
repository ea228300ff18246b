-- --as sync
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity sync_function is
  port (
    src_clk   : in  std_logic;
    src_rst_n : in  std_logic;
    src_inc   : in  std_logic;
    dst_clk   : in  std_logic;
    dst_rst_n : in  std_logic;
    src_count : out std_logic_vector(3 downto 0);
    dst_count : out std_logic_vector(3 downto 0)
  );
end entity;

architecture rtl of sync_function is
  function decode(word : unsigned(3 downto 0)) return unsigned is
    variable plain : unsigned(3 downto 0);
  begin
    plain := word;
    for i in 2 downto 0 loop
      plain(i) := plain(i + 1) xor word(i);
    end loop;
    return plain;
  end function;
  signal above, sent, caught, steady, shown : unsigned(3 downto 0);
begin
  above <= decode(sent) + 1;
  process (src_clk, src_rst_n)
  begin
    if src_rst_n = '0' then
      sent <= "0000";
    elsif rising_edge(src_clk) then
      if src_inc = '1' then
        sent <= above xor ('0' & above(3 downto 1));
      end if;
    end if;
  end process;
  process (dst_clk, dst_rst_n)
  begin
    if dst_rst_n = '0' then
      caught <= "0000";
      steady <= "0000";
      shown <= "0000";
    elsif rising_edge(dst_clk) then
      caught <= sent;
      steady <= caught;
      shown <= decode(steady);
    end if;
  end process;
  src_count <= std_logic_vector(decode(sent));
  dst_count <= std_logic_vector(shown);
end architecture;
