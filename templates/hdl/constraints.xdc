{%- for line in v.header.lines -%}
# {{ line }}
{% endfor -%}
#
# For AMD Vivado. Read it after the clocks are defined, scoped to the module:
#   read_xdc -ref {{ v.module }} THIS_FILE
{% for clock in v.clocks %}
set {{ clock }}_clock [get_clocks -of_objects [get_ports {{ clock }}]]
set {{ clock }}_period [get_property -min PERIOD ${{ clock }}_clock]
{%- endfor %}
{%- for bus in v.buses %}

# {{ bus.from.name }} ({{ bus.from.clock }}) to {{ bus.to.name }} ({{ bus.to.clock }})
set senders [get_cells { {{- bus.from.name }}_reg{% if bus.from.is_vector %}[*]{% endif -%} }]
set receivers [get_cells { {{- bus.to.name }}_reg{% if bus.to.is_vector %}[*]{% endif -%} }]
set shorter_period [expr {min(${{ bus.from.clock }}_period, ${{ bus.to.clock }}_period)}]
set_max_delay -datapath_only -from $senders -to $receivers $shorter_period
{%- if bus.bits > 1 %}
set_bus_skew -from $senders -to $receivers $shorter_period
{%- endif %}
{%- endfor %}
{%- for (clock, register) in v.memories %}

# This path exists only if the memory is built from LUTs and not block RAM.
set receivers [get_cells -quiet { {{- register }}_reg[*]}]
set_max_delay -quiet -datapath_only -from ${{ clock }}_clock -to $receivers $shorter_period
{%- endfor %}
