{%- macro declarations() -%}
  constant ACTIVE : std_logic := '{{ s.levels[0] }}';
  constant IDLE : std_logic := '{{ s.levels[1] }}';
  {%- if let Some(rounds) = s.recovery %}
  constant SYNC_STAGES : positive := {{ s.sync_stages }};
  constant RECOVERY : positive := {{ rounds }};
  {%- endif %}

  signal {{ s.prefixes[0] }}_half_period : time := 3 ns;
  signal {{ s.prefixes[1] }}_half_period : time := 10 ns;
  signal {{ s.prefixes[0] }}_edges, {{ s.prefixes[1] }}_edges : natural := 0;
  signal ticking : boolean := {{ !s.is_async }};
  signal resetting : boolean := true;
  signal is_cleared, has_stopped, done : boolean := false;
  {%- if s.recovery.is_some() %}
  -- Each is true from that side's reset until both must have recovered.
  signal {{ s.prefixes[0] }}_was_reset, {{ s.prefixes[1] }}_was_reset : boolean := false;
  -- A side's edges since the other was reset, and the sender's since the receiver stopped too.
  signal {{ s.prefixes[0] }}_age, {{ s.prefixes[1] }}_age, answer_age : natural := 0;
  {%- endif %}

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
{%- endmacro -%}

{%- macro clocks() -%}
  {%- for side in s.prefixes %}

  process
  begin
    wait for {{ side }}_half_period;
    if done then
      wait;
    elsif ticking then
      {{ side }}_clk <= not {{ side }}_clk;
    end if;
  end process;

  process
  begin
    wait until rising_edge({{ side }}_clk);
    {{ side }}_edges <= {{ side }}_edges + 1;
    {%- if s.recovery.is_some() %}
    {{ side }}_age <= ({{ side }}_age + 1) * boolean'pos({{ s.prefixes[1 - loop.index0] }}_was_reset);
    {%- if loop.first %}
    answer_age <= (answer_age + boolean'pos(has_stopped)) * boolean'pos({{ side }}_was_reset);
    {%- endif %}
    {%- endif %}
  end process;
  {%- endfor %}
{%- endmacro -%}

{%- macro procedures() -%}
    -- In each round, each clock has an edge.
    procedure rounds(number : natural) is
    begin
      for round in 1 to number loop
        wait until rising_edge({{ s.prefixes[0] }}_clk);
        wait until rising_edge({{ s.prefixes[1] }}_clk);
      end loop;
    end procedure;

    procedure set_resets(value : std_logic) is
    begin
      {{ s.resets[0] }} <= value;
      {{ s.resets[1] }} <= value;
    end procedure;

    -- As briefly as the header allows.
    procedure reset_both is
    begin
      resetting <= true;
      {%- if s.is_async %}
      ticking <= false;
      wait for 1 ns;
      {%- endif %}
      {{ s.resets[1] }} <= ACTIVE;
      {%- if !s.is_async %}
      wait until rising_edge({{ s.prefixes[1] }}_clk);
      {%- endif %}
      wait for 1 ns;
      require(has_stopped, "the receiver's reset does not act");
      {{ s.resets[0] }} <= ACTIVE;
      {%- if !s.is_async %}
      rounds(1);
      {%- endif %}
      wait for 1 ns;
      require(is_cleared, "the sender's reset does not act");
      set_resets(IDLE);
      {%- if s.is_async %}
      wait for 1 ns;
      ticking <= true;
      {%- endif %}
    end procedure;
    {%- if s.recovery.is_some() %}
    {%- for side in s.prefixes %}

    procedure reset_{{ side }}_alone is
    begin
      wait until falling_edge({{ side }}_clk);
      {{ s.resets[loop.index0] }} <= ACTIVE;
      {%- if s.is_async %}
      {{ side }}_was_reset <= true;
      {%- endif %}
      wait until rising_edge({{ side }}_clk);
      {{ s.resets[loop.index0] }} <= IDLE;
      {{ side }}_was_reset <= true;
    end procedure;
    {%- endfor %}

    procedure choose_ratio(trial : natural) is
    begin
      {{ s.prefixes[0] }}_half_period <= 3 ns + 8 ns * boolean'pos(trial mod 3 /= 0);
      {{ s.prefixes[1] }}_half_period <= 2 ns + 8 ns * boolean'pos(trial mod 3 /= 1);
    end procedure;
    {%- endif %}
{%- endmacro -%}
