{% include "hdl/fixture.vhd" %}

  constant WIDTH : positive := {{ sync.width }};
  constant STAGES : positive := {{ sync.sync_stages }};

  subtype count is std_logic_vector(WIDTH - 1 downto 0);
  type counts is array (1 to STAGES) of count;

  signal src_half_period : time := 3 ns;
  signal dst_half_period : time := 10 ns;
  signal src_edges : natural := 0;
  signal counted : count := (others => '0');
  -- What the count was at each of the last edges of dst_clk.
  signal due : counts := (others => (others => '0'));
  signal done : boolean := false;
begin

{% include "hdl/instance.vhd" %}

  src_clk <= not src_clk after src_half_period when not done;
  dst_clk <= not dst_clk after dst_half_period when not done;
  src_inc <= '1' when src_edges mod 7 /= 3 and src_edges mod 100 < 80 else '0';

  process
  begin
    wait until rising_edge(src_clk);
    src_edges <= src_edges + 1;
    if src_rst = '0' then
      assert src_count = counted
        report "FAIL: src_count is " & image(src_count) & ", expected " & image(counted)
        severity failure;
      if src_inc = '1' then
        counted <= std_logic_vector(unsigned(counted) + 1);
      end if;
    end if;
  end process;

  process
  begin
    wait until rising_edge(dst_clk);
    if dst_rst = '0' then
      assert dst_count = due(STAGES)
        report "FAIL: dst_count is " & image(dst_count) & ", expected " & image(due(STAGES))
        severity failure;
      due(1) <= counted;
      due(2 to STAGES) <= due(1 to STAGES - 1);
    end if;
  end process;

  process
    variable message : line;
  begin
    src_rst <= '1';
    dst_rst <= '1';
    wait until rising_edge(src_clk);
    wait until rising_edge(dst_clk);
    src_rst <= '0';
    dst_rst <= '0';

    wait until src_edges = 400;
    src_half_period <= 11 ns;
    dst_half_period <= 2 ns;
    wait until src_edges = 800;
    dst_half_period <= 12 ns;
    wait until src_edges = 1200;

    write(message, string'("PASS"));
    writeline(output, message);
    done <= true;
    wait;
  end process;

end architecture test;
