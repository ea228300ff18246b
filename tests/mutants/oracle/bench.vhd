-- Plays steps.txt to a design, and prints its outputs in each step before the clocks pulse.
library ieee;
use ieee.std_logic_1164.all;
use std.textio.all;

entity bench is
end entity;

architecture player of bench is
  signal pins  : std_logic_vector(11 downto 0) := (others => '0');
  signal shown : std_logic_vector(11 downto 0);
begin
  subject : entity work.TOP port map (CONNECTIONS);

  process
    file steps : text open read_mode is "steps.txt";
    variable given, printed : line;
    variable step : bit_vector(11 downto 0);
  begin
    while not endfile(steps) loop
      readline(steps, given);
      read(given, step);
      wait for 1 ns;
      pins(11 downto 2) <= to_stdlogicvector(step(11 downto 2));
      wait for 1 ns;
      write(printed, "=" & to_string(shown));
      writeline(output, printed);
      pins(1 downto 0) <= to_stdlogicvector(step(1 downto 0));
      wait for 1 ns;
      pins(1 downto 0) <= "00";
    end loop;
    wait;
  end process;
end architecture;
