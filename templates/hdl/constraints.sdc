{%- for line in v.header.lines -%}
# {{ line }}
{% endfor -%}
#
# For Intel Quartus. Read it after the clocks are defined. The pattern below suits a design with one
# instance of {{ v.module }}. With more, list the path of each, such as core|u_first|, so that
# the skew of each is judged alone.

foreach instance {*} {
{%- for bus in v.buses %}
{%- if !loop.first %}
{% endif %}
  # {{ bus.from.name }} ({{ bus.from.clock }}) to {{ bus.to.name }} ({{ bus.to.clock }})
  set senders [get_registers "${instance}{{ bus.from.name }}{% if bus.from.is_vector %}\[*\]{% endif %}"]
  set receivers [get_registers "${instance}{{ bus.to.name }}{% if bus.to.is_vector %}\[*\]{% endif %}"]
  {%- if bus.bits > 1 %}
  set_max_skew -from $senders -to $receivers \
      -get_skew_value_from_clock_period min_clock_period -skew_value_multiplier 0.8
  {%- endif %}
  set_net_delay -from $senders -to $receivers -max \
      -get_value_from_clock_period dst_clock_period -value_multiplier 0.8
  # The bounds above stand in for the setup and hold checks, which these two relax.
  set_max_delay -from $senders -to $receivers 100
  set_min_delay -from $senders -to $receivers -100
{%- endfor %}
}
