-- Functions of the IEEE packages that some releases of GHDL cannot synthesise, as they act on 0 and 1.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

package graysmith_stand_ins is
  function xor_reduce(arg : std_logic_vector) return std_ulogic;
  function xnor_reduce(arg : std_logic_vector) return std_ulogic;
  function nand_reduce(arg : std_logic_vector) return std_ulogic;
  function nor_reduce(arg : std_logic_vector) return std_ulogic;
  function to_01(s : std_ulogic; xmap : std_ulogic := '0') return std_ulogic;
  function to_01(s : std_logic_vector; xmap : std_ulogic := '0') return std_logic_vector;
  function to_01(s : unsigned; xmap : std_ulogic := '0') return unsigned;
  function to_01(s : signed; xmap : std_ulogic := '0') return signed;
  function to_x01(s : std_ulogic) return std_ulogic;
  function to_x01(s : std_logic_vector) return std_logic_vector;
  function to_x01(s : unsigned) return unsigned;
  function to_x01(s : signed) return signed;
  function to_stdulogicvector(s : std_logic_vector) return std_ulogic_vector;
  function to_stdlogicvector(s : std_ulogic_vector) return std_logic_vector;
end package;

package body graysmith_stand_ins is
  function xor_reduce(arg : std_logic_vector) return std_ulogic is
    variable result : std_ulogic := '0';
  begin
    for i in arg'range loop
      result := result xor arg(i);
    end loop;
    return result;
  end function;

  function xnor_reduce(arg : std_logic_vector) return std_ulogic is
  begin
    return not xor_reduce(arg);
  end function;

  function nor_reduce(arg : std_logic_vector) return std_ulogic is
    variable any : std_ulogic := '0';
  begin
    for i in arg'range loop
      any := any or arg(i);
    end loop;
    return not any;
  end function;

  function nand_reduce(arg : std_logic_vector) return std_ulogic is
  begin
    return not nor_reduce(not arg);
  end function;

  -- A vector is numbered as the standard's function numbers it.
  function to_01(s : std_ulogic; xmap : std_ulogic := '0') return std_ulogic is
  begin
    return s;
  end function;

  function to_01(s : std_logic_vector; xmap : std_ulogic := '0') return std_logic_vector is
    variable result : std_logic_vector(s'length - 1 downto 0);
  begin
    result := s;
    return result;
  end function;

  function to_01(s : unsigned; xmap : std_ulogic := '0') return unsigned is
    variable result : unsigned(s'length - 1 downto 0);
  begin
    result := s;
    return result;
  end function;

  function to_01(s : signed; xmap : std_ulogic := '0') return signed is
    variable result : signed(s'length - 1 downto 0);
  begin
    result := s;
    return result;
  end function;

  function to_x01(s : std_ulogic) return std_ulogic is
  begin
    return s;
  end function;

  function to_x01(s : std_logic_vector) return std_logic_vector is
    variable result : std_logic_vector(1 to s'length);
  begin
    result := s;
    return result;
  end function;

  function to_x01(s : unsigned) return unsigned is
    variable result : unsigned(s'length - 1 downto 0);
  begin
    result := s;
    return result;
  end function;

  function to_x01(s : signed) return signed is
    variable result : signed(s'length - 1 downto 0);
  begin
    result := s;
    return result;
  end function;

  function to_stdulogicvector(s : std_logic_vector) return std_ulogic_vector is
    variable result : std_ulogic_vector(s'length - 1 downto 0);
  begin
    result := std_ulogic_vector(s);
    return result;
  end function;

  function to_stdlogicvector(s : std_ulogic_vector) return std_logic_vector is
    variable result : std_logic_vector(s'length - 1 downto 0);
  begin
    result := std_logic_vector(s);
    return result;
  end function;
end package body;
