{%- macro cells(registers) -%}
{ {%- for it in registers %}{% if !loop.first %} {% endif %}{{ it.name }}_reg{% if it.is_vector %}[*]{% endif %}{% endfor -%} }
{%- endmacro -%}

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
{%- for crossing in v.crossings %}

# {{ crossing }}
{%- if crossing.receivers.is_empty() %}
# This ends at no register of the module, so bound it in your own constraints.
{%- else %}
set shorter_period [expr {min(${{ crossing.launch }}_period, ${{ crossing.capture }}_period)}]
{%- if crossing.memory.is_some() %}
# This path exists only if the memory is built from LUTs and not block RAM.
set receivers [get_cells -quiet {% call cells(crossing.receivers.as_slice()) %}{% endcall %}]
set_max_delay -quiet -datapath_only -from ${{ crossing.launch }}_clock -to $receivers $shorter_period
{%- else %}
set senders [get_cells {% call cells(crossing.senders.as_slice()) %}{% endcall %}]
set receivers [get_cells {% call cells(crossing.receivers.as_slice()) %}{% endcall %}]
set_max_delay -datapath_only -from $senders -to $receivers $shorter_period
{%- if crossing.is_word && crossing.is_synchroniser %}
set_bus_skew -from $senders -to $receivers $shorter_period
{%- endif %}
{%- endif %}
{%- endif %}
{%- endfor %}
