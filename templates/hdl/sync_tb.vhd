{%- import "hdl/two_clocks.vhd" as shared -%}
{% include "hdl/fixture.vhd" %}

  constant WIDTH : positive := {{ sync.width }};
  constant STAGES : positive := {{ sync.latency() }};
  {{ shared::declarations() }}

  subtype count is std_logic_vector(WIDTH - 1 downto 0);
  type counts is array (1 to STAGES) of count;
  constant ZERO : count := (others => '0');

  signal counting : boolean := false;
  signal counted : count;
  -- What the count was at each of the last edges of dst_clk.
  signal due : counts;
begin

{% include "hdl/instance.vhd" %}
{{ shared::clocks() }}

  -- What each side shows in reset.
  is_cleared <= src_count = ZERO;
  has_stopped <= dst_count = ZERO;
  src_inc <= level(counting and src_edges mod 7 /= 3 and src_edges mod 100 < 80);

  process
  begin
    wait until rising_edge(src_clk);
    if resetting then
      counted <= ZERO;
    elsif {{ s.resets[0] }} = IDLE then
      {%- if s.recovery.is_some() %}
      require(src_count = ZERO or src_age /= SYNC_STAGES + 1, "the sender does not stop");
      require(src_count = ZERO or not src_was_reset or answer_age > SYNC_STAGES + 1,
              "the sender starts too soon");
      {%- endif %}
      require(src_count = counted{% if s.recovery.is_some() %} or (src_count = ZERO and (src_was_reset or src_age > SYNC_STAGES)){% endif %},
              "src_count is " & image(src_count) & ", expected " & image(counted));
      counted <= std_logic_vector(unsigned(src_count) + boolean'pos(src_inc = '1'));
    end if;
  end process;

  process
  begin
    wait until rising_edge(dst_clk);
    due(1) <= src_count;
    due(2 to STAGES) <= due(1 to STAGES - 1);
    if resetting then
      due <= (others => ZERO);
    elsif {{ s.resets[1] }} = IDLE then
      {%- if s.recovery.is_some() %}
      require(dst_count = ZERO or dst_age /= SYNC_STAGES + 1, "the receiver does not stop");
      {%- endif %}
      require(dst_count = due(STAGES){% if s.recovery.is_some() %} or (dst_count = ZERO and (dst_was_reset or dst_age > SYNC_STAGES)){% endif %},
              "dst_count is " & image(dst_count) & ", expected " & image(due(STAGES)));
    end if;
  end process;

  process
    variable message : line;

    {{ shared::procedures() }}

    procedure await(edges : natural) is
      constant last : natural := src_edges + edges;
    begin
      wait until src_edges = last;
    end procedure;

    procedure await_a_count is
    begin
      if dst_count = ZERO then
        wait until dst_count /= ZERO;
      end if;
    end procedure;

    -- Resets both sides, and counts from 0.
    procedure restart is
    begin
      counting <= false;
      rounds(2);
      reset_both;
      rounds({% if s.recovery.is_some() %}RECOVERY + 1{% else %}2{% endif %});
      resetting <= false;
      counting <= true;
    end procedure;
  begin
    set_resets(IDLE);
    {%- if s.is_async %}
    reset_both;
    {%- endif %}
    restart;
    await(400);
    src_half_period <= 11 ns;
    dst_half_period <= 2 ns;
    await(400);
    dst_half_period <= 12 ns;
    await(400);

    await_a_count;
    restart;
    {%- if s.recovery.is_some() %}

    -- Each side, at each ratio, and at several moments.
    for trial in 0 to 35 loop
      choose_ratio(trial);
      for edge in 1 to trial loop
        wait until rising_edge(dst_clk);
      end loop;
      await_a_count;
      if trial mod 2 = 1 then
        reset_src_alone;
      else
        reset_dst_alone;
      end if;
      rounds(RECOVERY + STAGES + 1);
      src_was_reset <= false;
      dst_was_reset <= false;
      rounds(2);
    end loop;
    {%- endif %}
    await(100);

    write(message, string'("PASS"));
    writeline(output, message);
    done <= true;
    wait;
  end process;

end architecture test;
