{% include "hdl/fixture.vhd" %}

  constant WIDTH : positive := {{ fifo.width }};
  constant DEPTH : positive := {{ fifo.depth }};
  constant LATENCY : positive := {{ fifo.latency() }};

  signal wr_half_period : time := 3 ns;
  signal rd_half_period : time := 10 ns;
  signal wr_edges, rd_edges, written, taken : natural := 0;
  signal writing, reading, done : boolean := false;

  -- The nth word to pass through.
  function word(n : natural) return std_logic_vector is
    variable bits : std_logic_vector(WIDTH - 1 downto 0) := (others => '0');
  begin
    for i in bits'range loop
      if (n mod 32749) * (4099 + i * 7919 mod 28001) / 4096 mod 2 = 1 then
        bits(i) := '1';
      end if;
    end loop;
    return bits;
  end function;

  function level(holds : boolean) return std_logic is
  begin
    if holds then
      return '1';
    end if;
    return '0';
  end function;

  procedure require(holds : boolean; fault : string) is
  begin
    assert holds report "FAIL: " & fault severity failure;
  end procedure;
begin

{% include "hdl/instance.vhd" %}

  wr_clk <= not wr_clk after wr_half_period when not done;
  rd_clk <= not rd_clk after rd_half_period when not done;
  wr_en <= level(writing and wr_edges mod 7 /= 3);
  rd_en <= level(reading and rd_edges mod 5 /= 2);
  wr_data <= word(written);

  process
  begin
    wait until rising_edge(wr_clk);
    wr_edges <= wr_edges + 1;
    if wr_rst = '0' and full /= '1' then
      require(written - taken < DEPTH, "overflow");
      if wr_en = '1' then
        written <= written + 1;
      end if;
    end if;
  end process;

  process
  begin
    wait until rising_edge(rd_clk);
    rd_edges <= rd_edges + 1;
    if rd_rst = '0' and empty /= '1' then
      require(written > taken, "underflow");
      require(rd_data = word(taken), "got " & image(rd_data) & ", expected " & image(word(taken)));
      if rd_en = '1' then
        taken <= taken + 1;
      end if;
    end if;
  end process;

  process
    variable message : line;

    procedure await(edges : natural) is
      constant wr_end : natural := wr_edges + edges;
      constant rd_end : natural := rd_edges + edges;
    begin
      wait until wr_edges >= wr_end and rd_edges >= rd_end;
    end procedure;

    -- Runs for this many edges of each clock, lets the flags settle, and checks them.
    procedure run(writes, reads : boolean; edges : natural) is
    begin
      writing <= writes;
      reading <= reads;
      await(edges);
      writing <= false;
      reading <= false;
      await(LATENCY + 1);
      require(full = level(written - taken = DEPTH), "wrong full");
      require(empty = level(written = taken), "wrong empty");
      {%- if fifo.levels %}
      require(unsigned(wr_level) = written - taken and rd_level = wr_level, "wrong level");
      {%- endif -%}
      {%- if let Some(words) = fifo.almost_full %}
      require(almost_full = level(written - taken >= {{ words }}), "wrong almost_full");
      {%- endif -%}
      {%- if let Some(words) = fifo.almost_empty %}
      require(almost_empty = level(written - taken <= {{ words }}), "wrong almost_empty");
      {%- endif %}
    end procedure;
  begin
    wr_rst <= '1';
    rd_rst <= '1';
    await(1);
    wr_rst <= '0';
    rd_rst <= '0';

    run(true, false, DEPTH + LATENCY);
    require(written = DEPTH, "it does not fill");
    run(true, true, DEPTH + 100);
    wr_half_period <= 11 ns;
    rd_half_period <= 2 ns;
    run(true, true, DEPTH + 100);
    rd_half_period <= 12 ns;
    for burst in 1 to 10 loop
      run(true, true, DEPTH / 8 + 20);
    end loop;
    run(false, true, 2 * DEPTH + LATENCY);
    require(taken = written and taken > 2 * DEPTH, "it does not drain");

    write(message, string'("PASS"));
    writeline(output, message);
    done <= true;
    wait;
  end process;

end architecture test;
