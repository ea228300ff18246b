{%- let m = v.module.as_str() -%}
{%- let clocks = v.clocks.join(" ") -%}

{%- for line in v.header.lines -%}
# {{ line }}
{% endfor -%}
#
# Standard SDC 2.1. Read it after the clocks are defined. Synthesis may rename every register, so it
# names none. It covers these crossings:
{%- for crossing in v.crossings %}
#   {{ crossing }}
{%- endfor %}
#
# In OpenSTA it finds the clocks itself, whatever their names.
#   - If {{ m }} is the top, it covers every path between them.
#   - In each instance, it covers only the paths from its own registers to the ends above.
# In a flattened design, or another tool, first name the clock on each of these ports, for one
# instance after another. It then covers EVERY path between those clocks, your own included.
#   set {{ m }}_clocks { {{- clocks -}} }

# `paths` holds the -from, -through and -to of an exception.
proc {{ m }}_bound {launch capture paths} {
  set query [expr {[info commands get_property] ne "" ? "get_property" : "get_attribute"}]
  # Paths within one clock keep their usual checks.
  if {[$query $launch full_name] eq [$query $capture full_name]} {
    return
  }
  set shorter_period [expr {min([$query $launch period], [$query $capture period])}]
  set_max_delay -ignore_clock_latency {*}$paths $shorter_period
  # No bit can come too early for an unrelated clock. This lifts the hold and removal checks.
  set_min_delay -ignore_clock_latency {*}$paths -$shorter_period
}

# The ports of each launching and capturing clock, and the outputs at which such paths leave.
set {{ m }}_clock_pairs {
{%- for pair in v.clock_pairs %}
  {{ pair.launch }} {{ pair.capture }} { {{- pair.outputs.join(" ") -}} }
{%- endfor %}
}

proc {{ m }}_constrain_named_clocks {names} {
  set ports { {{- clocks -}} }
  if {[llength $names] == 0 || [llength $names] % [llength $ports] != 0} {
    error "{{ m }}_clocks must name a clock for each of: $ports"
  }
  foreach port $ports name [lrange $names 0 [llength $ports]-1] {
    set clock($port) [get_clocks $name]
    if {$clock($port) eq ""} {
      error "there is no clock $name: set {{ m }}_clocks to the clocks on: $ports"
    }
  }
  foreach {from to outputs} $::{{ m }}_clock_pairs {
    {{ m }}_bound $clock($from) $clock($to) [list -from $clock($from) -to $clock($to)]
  }
  if {[llength $names] > [llength $ports]} {
    {{ m }}_constrain_named_clocks [lrange $names [llength $ports] end]
  }
}

# The pins of an instance that belong to these ports.
proc {{ m }}_pins {instance ports} {
  set pins {}
  foreach pin [get_pins -of_objects $instance] {
    regexp {([^/\[]*)(\[[-0-9]+\])?$} [get_full_name $pin] -> port
    if {$port in $ports} {
      lappend pins $pin
    }
  }
  return $pins
}

# An empty `instance` is the top. It returns the clock ports that no clock reaches.
proc {{ m }}_constrain {instance} {
  set unclocked {}
  foreach port { {{- clocks -}} } {
    set source [expr {$instance eq "" ? [get_ports $port] : [{{ m }}_pins $instance $port]}]
    set clock_pins($port) [get_fanout -from $source -flat -endpoints_only]
    set registers($port) [get_fanout -from $source -flat -endpoints_only -only_cells]
    set clocks($port) {}
    foreach pin $clock_pins($port) {
      set clocks($port) [lsort -unique [concat $clocks($port) [get_property $pin clocks]]]
    }
    if {$clocks($port) eq ""} {
      lappend unclocked [expr {$instance eq "" ? $port : "[get_full_name $instance]/$port"}]
    }
  }
  foreach {from to outputs} $::{{ m }}_clock_pairs {
    if {$instance ne ""} {
      set ends [{{ m }}_pins $instance $outputs]
      foreach register $registers($to) {
        lappend ends {*}[get_pins -of_objects $register -filter "direction == input"]
      }
    }
    foreach launch $clocks($from) {
      foreach capture $clocks($to) {
        if {$instance eq ""} {
          set paths [list -from $launch -to $capture]
        } else {
          set paths [list -from $clock_pins($from) -through $ends -to $capture]
        }
        {{ m }}_bound $launch $capture $paths
      }
    }
  }
  return $unclocked
}

proc {{ m }}_constrain_all {} {
  set instances [expr {[current_design] eq "{{ m }}" ? [list ""] : [list]}]
  foreach cell [get_cells -quiet -hierarchical -filter "ref_name =~ *{{ m }}*" *] {
    # Yosys adds a module's parameters to its name.
    if {[regexp {^(\$paramod[^\\]*\\+)?{{ m }}([\\$].*)?$} [get_property $cell ref_name]]} {
      lappend instances $cell
    }
  }
  if {[llength $instances] == 0} {
    error "there is no instance of {{ m }}: if it was flattened, set {{ m }}_clocks"
  }
  set unclocked {}
  foreach instance $instances {
    lappend unclocked {*}[{{ m }}_constrain $instance]
  }
  if {[llength $unclocked] != 0} {
    error "no clock reaches [join $unclocked {, }]: define the clocks before reading this file"
  }
}

if {[info exists {{ m }}_clocks]} {
  {{ m }}_constrain_named_clocks ${{ m }}_clocks
} elseif {[info commands get_fanout] ne ""} {
  {{ m }}_constrain_all
} else {
  error "first set {{ m }}_clocks to the names of the clocks on: {{ clocks }}"
}
