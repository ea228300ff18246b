{%- import "hdl/two_clocks.vhd" as shared -%}
{% include "hdl/fixture.vhd" %}
{%- let wr_en = fifo.request_ports()[0] -%}
{%- let rd_en = fifo.request_ports()[1] %}

  constant WIDTH : positive := {{ fifo.width }};
  constant DEPTH : positive := {{ fifo.depth }};
  constant LATENCY : positive := {{ fifo.latency() }};
  {{ shared::declarations() }}
{% if fifo.handshake %}
  signal full, empty : std_logic;
  {%- endif %}
  signal written, taken, dropped, gone : natural := 0;
  -- The words that had gone, and had been written, at each of the other clock's last edges.
  type history is array (1 to LATENCY - 1) of natural;
  signal gone_then, written_then : history := (others => 0);
  signal writing, reading, had_room, had_word : boolean := false;

  -- The nth word to be written.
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
  {%- if fifo.levels %}

  function level_of(words : natural) return std_logic_vector is
  begin
    return std_logic_vector(to_unsigned(words, {{ fifo.level_bits() }}));
  end function;
  {%- endif %}
begin

{% include "hdl/instance.vhd" %}
{{ shared::clocks() }}
{% if fifo.handshake %}
  full <= not wr_ready;
  empty <= not rd_valid;
  {%- endif %}
  -- What each side shows in reset.
  is_cleared <= full = '{% if fifo.refuses_in_reset() %}1{% else %}0{% endif %}'{% if fifo.levels %} and wr_level = level_of({{ fifo.writers_level_in_reset() }}){% endif %};
  has_stopped <= empty = '1'{% if fifo.levels %} and rd_level = level_of(0){% endif %};
  gone <= taken + dropped;
  wr_data <= word(written);

  process
  begin
    {{ wr_en }} <= '0';
    loop
      wait until rising_edge(wr_clk);
      gone_then <= gone & gone_then(1 to LATENCY - 2);
      {{ wr_en }} <= level(writing and wr_edges mod 7 /= 3);
      {%- if fifo.handshake %}
      if wr_valid = '1' and wr_ready = '0' and not {% if s.recovery.is_some() %}(resetting or wr_was_reset or rd_was_reset){% else %}resetting{% endif %} then
        wr_valid <= '1';
      end if;
      {%- endif %}
      had_room <= not resetting and full = '0' and {{ wr_en }} = '0';
      if not resetting and {{ s.resets[0] }} = IDLE then
        {%- if s.recovery.is_some() %}
        require(is_cleared or wr_age /= SYNC_STAGES + 1, "the writer does not stop");
        require(full = '1' or not wr_was_reset or answer_age > SYNC_STAGES + 1,
                "the writer starts too soon");
        require(full = '0' or not had_room or wr_was_reset or wr_age > SYNC_STAGES,
                "it fills by itself");
        {%- else %}
        require(full = '0' or not had_room, "it fills by itself");
        {%- endif %}
        if full /= '1' and {{ wr_en }} = '1' then
          require(written - gone < DEPTH, "overflow");
          require(written - gone_then(LATENCY - 1) < DEPTH, "a read crosses too soon");
          written <= written + 1;
        end if;
      end if;
    end loop;
  end process;

  process
  begin
    wait until rising_edge(rd_clk);
    written_then <= written & written_then(1 to LATENCY - 2);
    {{ rd_en }} <= level(reading and rd_edges mod 5 /= 2);
    had_word <= not resetting and empty = '0' and {{ rd_en }} = '0';
    if not resetting and {{ s.resets[1] }} = IDLE then
      {%- if s.recovery.is_some() %}
      if rd_was_reset or rd_age > SYNC_STAGES then
        require(has_stopped, "the reader does not stop");
      elsif had_word then
        require(empty = '0', "a word is withdrawn");
      end if;
      {%- else %}
      require(empty = '0' or not had_word, "a word is withdrawn");
      {%- endif %}
      if empty /= '1' then
        require(written > gone, "underflow");
        require(written_then(LATENCY - 1) > gone, "a write crosses too soon");
        require(rd_data = word(gone), "got " & image(rd_data) & ", expected " & image(word(gone)));
        if {{ rd_en }} = '1' then
          taken <= taken + 1;
        end if;
      end if;
    end if;
  end process;

  process
    variable message : line;

    {{ shared::procedures() }}

    -- Stops the traffic, lets the flags settle, and checks them.
    procedure settle is
    begin
      writing <= false;
      reading <= false;
      rounds(2 * LATENCY + 3);
      require(full = level(written - gone = DEPTH), "wrong full");
      require(empty = level(written = gone), "wrong empty");
      {%- if fifo.levels %}
      require(wr_level = level_of(written - gone) and rd_level = wr_level, "wrong level");
      {%- endif -%}
      {%- if let Some(words) = fifo.almost_full %}
      require(almost_full = level(written - gone >= {{ words }}), "wrong almost_full");
      {%- endif -%}
      {%- if let Some(words) = fifo.almost_empty %}
      require(almost_empty = level(written - gone <= {{ words }}), "wrong almost_empty");
      {%- endif %}
    end procedure;

    -- Runs for this many edges of each clock.
    procedure run(writes, reads : boolean; edges : natural) is
      constant wr_end : natural := wr_edges + edges;
      constant rd_end : natural := rd_edges + edges;
    begin
      writing <= writes;
      reading <= reads;
      wait until wr_edges >= wr_end and rd_edges >= rd_end;
      settle;
    end procedure;

    -- After any reset, no word is left.
    procedure recover is
    begin
      {%- if s.recovery.is_some() %}
      writing <= false;
      rounds(RECOVERY + 1);
      {%- else %}
      rounds(1);
      {%- endif %}
      dropped <= written - taken;
      resetting <= false;
      settle;
      {%- if s.recovery.is_some() %}
      wr_was_reset <= false;
      rd_was_reset <= false;
      rounds(2);
      {%- endif %}
    end procedure;
  begin
    set_resets(IDLE);
    reset_both;
    recover;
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
    run(false, true, 2 * DEPTH + 4 * LATENCY);
    require(taken = written and taken > 2 * DEPTH, "it does not drain");

    run(true, false, 3);
    reset_both;
    recover;
    {%- if s.recovery.is_some() %}

    -- Each side, empty or not, with and without traffic, at each ratio, and at several moments.
    for trial in 0 to 35 loop
      choose_ratio(trial);
      writing <= trial mod 8 /= 0;
      reading <= trial mod 4 >= 2;
      if trial mod 8 /= 0 then
        wait until written > gone;
      end if;
      if trial mod 4 < 2 then
        settle;
      end if;
      for edge in 1 to trial loop
        wait until rising_edge(rd_clk);
      end loop;
      if trial mod 2 = 1 then
        reset_wr_alone;
      else
        reset_rd_alone;
      end if;
      recover;
    end loop;
    {%- endif %}
    run(true, true, 20);
    run(false, true, 2 * DEPTH + 4 * LATENCY);
    require(gone = written and dropped > 0, "it does not drain after a reset");

    write(message, string'("PASS"));
    writeline(output, message);
    done <= true;
    wait;
  end process;

end architecture test;
