//! VHDL designs, and GHDL's simulator as their reference.

use fastrand::Rng;

use super::{Language, Scratch, pick};

pub const LANGUAGE: Language =
    Language { file: "m.vhd", design, simulate, written: &WRITTEN, generate };

/// Each is the declarations and the statements of an architecture.
const WRITTEN: [&str; 10] = [
    "subtype byte is unsigned(7 downto 0); constant start : byte := x\"71\"; signal r : byte := x\"00\";
     function mark(hit : std_logic) return unsigned is variable v : unsigned(0 to 7) := x\"c1\";
     begin if hit then v(2) := '1'; end if; return v; end;
     begin
       process (clk, rst) begin
         if rst then r <= start; elsif rising_edge(clk) then r(0) <= a(0); r(7 downto 1) <= c & r(3 downto 0); end if;
       end process;
       process (all) variable v : byte; begin
         v := to_unsigned(3, 8); if a(1) then v(6) := b(0); end if;
         y <= x\"12345678\"; if b(1) then y(23 downto 0) <= r & v & mark(a(2)); end if;
         if b(3) then y(31 downto 28) <= unsigned(resize(signed(resize(a(5 downto 0), 8)), 4)); end if;
         if b(2) then y(27 downto 24) <= unsigned(resize(signed(a), 4)); end if;
       end process;",
    "signal divisor : signed(7 downto 0) := x\"01\";
     begin
       divisor <= signed(b(7 downto 1) & '1');
       y <= unsigned(shift_right(signed(a), to_integer(c))) & unsigned(signed(a) mod divisor)
         & unsigned(signed(a) / divisor) & unsigned(abs signed(b));",
    "type state is (idle, busy, done); signal now : state := idle; signal count : integer range 0 to 9 := 0;
     begin
       process (clk, rst) begin
         if rst then now <= idle; count <= 0;
         elsif rising_edge(clk) then
           case now is
             when idle => if a(0) then now <= busy; end if;
             when busy => if count = 9 then now <= done; count <= 0; else count <= count + 1; end if;
             when done => now <= idle;
           end case;
         end if;
       end process;
       y <= to_unsigned(count, 31) & '1' when now = busy else to_unsigned(state'pos(now), 32);",
    "type words is array (2 to 6) of unsigned(7 downto 0); signal ram : words := (3 => x\"33\", others => x\"01\");
     type table is array (0 to 7) of unsigned(7 downto 0);
     constant rom : table := (x\"10\", x\"21\", x\"32\", x\"43\", x\"54\", x\"65\", x\"76\", x\"87\");
     signal seen : unsigned(7 downto 0) := x\"00\";
     begin
       process (clk) begin
         if rising_edge(clk) then
           if c >= 2 and c <= 6 then ram(to_integer(c)) <= a; end if;
           seen <= ram(2 + to_integer(b(1 downto 0)));
         end if;
       end process;
       y <= x\"00\" & seen & rom(to_integer(c)) & ram(3 + to_integer(a(1 downto 0)));",
    "type pair is record low, high : unsigned(3 downto 0); end record; signal held : pair := (x\"1\", x\"2\");
     signal up : unsigned(1 to 8); signal five : unsigned(4 downto 0);
     function to_binary(gray : unsigned) return unsigned is variable sum : unsigned(gray'range) := gray;
     begin for i in gray'left - 1 downto 0 loop sum(i) := sum(i + 1) xor gray(i); end loop; return sum; end;
     begin
       held <= (held.high, a(3 downto 0)) when falling_edge(clk); up <= b; five <= a(4 downto 0);
       y(15 downto 0) <= held.low & held.high & to_binary(a);
       y(16) <= up(1 + to_integer(c));
       y(17) <= five(to_integer(c)) when c < 5 else '0';
       y(31 downto 18) <= (31 => a ?= \"1--0----\", 30 => xor b, 29 => and c, others => '0');",
    "signal hot : unsigned(15 downto 0);
     begin
       with c select y(7 downto 0) <= a when \"000\" | \"011\", b when \"101\", \"--------\" when \"110\", a + b when others;
       process (all) variable first : natural range 0 to 8; begin
         first := 8;
         for i in 0 to 7 loop if a(i) then first := i; exit; end if; end loop;
         y(15 downto 8) <= to_unsigned(first, 8);
         hot <= (others => '0'); hot(to_integer(c)) <= '1';
       end process;
       y(31 downto 16) <= hot;",
    "signal n, k : integer range -128 to 127 := 0;
     begin
       n <= to_integer(signed(a)); k <= to_integer(signed(c));
       y <= unsigned(to_signed(n / 4, 8) & to_signed(n mod 8, 8) & to_signed(n rem 4, 4) & to_signed(n * k, 12));",
    "type words is array (0 to 3) of unsigned(7 downto 0);
     begin
       process (clk) variable ram : words := (others => x\"01\"); begin
         if rising_edge(clk) then
           y(7 downto 0) <= ram(to_integer(b(1 downto 0)));
           if c(0) then ram(to_integer(a(1 downto 0))) := b; end if;
           y(15 downto 8) <= ram(to_integer(b(3 downto 2)));
           if c(1) then ram(to_integer(a(3 downto 2))) := a; end if;
           y(23 downto 16) <= ram(to_integer(b(5 downto 4))) xor a;
           if c(2) then y(31 downto 24) <= ram(to_integer(b(7 downto 6))); end if;
         end if;
       end process;",
    "type words is array (0 to 3) of unsigned(7 downto 0); signal ram : words := (others => x\"01\");
     begin
       process (clk) begin
         if rising_edge(clk) then
           ram(to_integer(a(1 downto 0))) <= b;
           if c(0) then ram(to_integer(a(3 downto 2))) <= a; end if;
           y(7 downto 0) <= ram(to_integer(b(1 downto 0)));
         end if;
       end process;
       y(31 downto 8) <= x\"0000\" & ram(to_integer(b(3 downto 2)));",
    "type words is array (0 to 3) of unsigned(7 downto 0);
     begin
       process (all) variable ram : words := (others => x\"01\"); begin
         if rising_edge(clk) then ram(to_integer(a(1 downto 0))) := b; end if;
         y <= x\"000000\" & ram(to_integer(b(1 downto 0)));
       end process;",
];

fn design(body: &str) -> String {
    format!(
        "library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;
         entity m is port (clk, rst : std_logic; a, b : unsigned(7 downto 0); c : unsigned(2 downto 0);
           y : out unsigned(31 downto 0)); end;
         architecture r of m is\n{body}\nend;\n"
    )
}

fn simulate(design: &str, words: &[u32]) -> String {
    let words: Vec<String> = words.iter().map(u32::to_string).collect();
    let bench = format!(
        "library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all; use std.textio.all;
         entity bench is end;
         architecture r of bench is
           constant words : integer_vector := ({});
           signal clk : std_logic := '0'; signal w : unsigned(19 downto 0) := (others => '0');
           signal y : unsigned(31 downto 0);
         begin
           subject : entity work.m port map (clk, w(19), w(18 downto 11), w(10 downto 3), w(2 downto 0), y);
           process begin
             for i in words'range loop
               w <= to_unsigned(words(i), 20); wait for 1 ns; write(output, to_string(y) & LF);
               clk <= '1'; wait for 1 ns; clk <= '0'; wait for 1 ns;
             end loop;
             wait;
           end process;
         end;\n",
        words.join(", ")
    );
    let scratch = Scratch::new();
    scratch.write("all.vhd", design.to_owned() + &bench);
    scratch.tool("ghdl", "-c --std=08 all.vhd -r bench --ieee-asserts=disable").ok()
}

/// An `unsigned(7 downto 0)` over `names`.
fn word(rng: &mut Rng, names: &str, depth: usize) -> String {
    let name = pick(rng, names);
    if depth == 0 {
        return match rng.u8(..6) {
            0 => format!("resize({name}({} downto 1), 8)", rng.u8(1..8)),
            1 => format!("unsigned(resize(signed({name}({} downto 0)), 8))", rng.u8(1..8)),
            2 => format!("({name} xor x\"{:02x}\")", rng.u8(..)),
            _ => name.to_owned(),
        };
    }
    let [left, right] = [(); 2].map(|()| {
        let depth = rng.usize(..depth);
        word(rng, names, depth)
    });
    let kind = pick(rng, "signed unsigned");
    let value = match rng.u8(..11) {
        0 => format!("{}signed({left})", pick(rng, "- abs_ not_").replace('_', " ")),
        1 => format!(
            "{}({kind}({left}), {})",
            pick(rng, "shift_left shift_right"),
            pick(rng, "1 5 to_integer(c)")
        ),
        2 => format!("{}({left}, {})", pick(rng, "rotate_left rotate_right"), pick(rng, "1 5")),
        3 => format!("resize({kind}({left}) * {kind}(c), 8)"),
        4 => format!("{}({kind}({left}), {kind}({right}))", pick(rng, "minimum maximum")),
        5 => format!(
            "resize({kind}({left}) {} {kind}({name} or x\"01\"), 8)",
            pick(rng, "/ mod rem")
        ),
        6 => format!("{kind}({left}) {} {}", pick(rng, "+ -"), rng.u8(..100)),
        7 => format!("{kind}({left}) {} {kind}(c)", pick(rng, "+ -")),
        8 => format!("resize(resize({kind}({left}), {}), 8)", rng.u8(2..8)),
        _ => format!("{left} {} {right}", pick(rng, "+ - and or xor nand xnor")),
    };
    format!("unsigned({value})")
}

fn condition(rng: &mut Rng, names: &str) -> String {
    let (kind, relation) = (pick(rng, "signed unsigned"), pick(rng, "< <= > >= = /="));
    let left = word(rng, names, 1);
    match rng.u8(..4) {
        0 => format!("{}(to_integer(c)) = '1'", pick(rng, names)),
        1 => format!("{kind}({left}) {relation} {}", rng.u16(..400)),
        2 => format!("{kind}({left}) {relation} {kind}(c)"),
        _ => format!("{kind}({left}) {relation} {kind}({})", word(rng, names, 0)),
    }
}

/// A statement that assigns parts of `target` with `sign`.
fn statement(rng: &mut Rng, names: &str, (target, sign): (&str, &str), depth: usize) -> String {
    if depth == 0 {
        let value = word(rng, names, 2);
        return match rng.u8(..5) {
            2 => format!("{target} {sign} x\"{:02x}\";", rng.u8(..)),
            0 => format!("{target}(5 downto 2) {sign} resize({value}, 4);"),
            1 => format!("{target}({}) {sign} xor {value};", rng.u8(..8)),
            _ => format!("{target} {sign} {value};"),
        };
    }
    let [first, second, third] = [(); 3].map(|()| {
        let depth = rng.usize(..depth);
        statement(rng, names, (target, sign), depth)
    });
    let test = condition(rng, names);
    match rng.u8(..5) {
        0 => format!("if {test} then {first} end if;"),
        1 => format!("if {test} then {first} elsif c(0) then {second} else {third} end if;"),
        2 => format!(
            "case c is when \"000\" | \"101\" => {first} when \"010\" => {second} when others => {third} end case;"
        ),
        3 => format!(
            "for i in 0 to 2 loop next when b(i); {target}(2 * i) {sign} a(i); exit when {test}; end loop;"
        ),
        _ => format!("{first} {second}"),
    }
}

fn generate(rng: &mut Rng) -> String {
    let inputs = "a b r";
    let (first, test, second) =
        (word(rng, inputs, 3), condition(rng, inputs), word(rng, inputs, 1));
    let logic = statement(rng, "a b r w v", ("v", ":="), 3);
    let register = statement(rng, "a b r w t", ("r", "<="), 3);
    // GHDL makes a latch of a bit that only an asynchronous reset assigns.
    let register = format!("if c = 7 then r <= w; else {register} end if;");
    let reset = format!("rst then r <= x\"{:02x}\";", rng.u8(..));
    let clocked = match rng.bool() {
        true => format!("if {reset} elsif rising_edge(clk) then {register} end if;"),
        false => format!("if rising_edge(clk) then if {reset} else {register} end if; end if;"),
    };
    format!(
        "signal w, t, r : unsigned(7 downto 0) := x\"00\";
         type words is array (0 to 7) of unsigned(7 downto 0); signal ram : words;
         begin
           w <= {first} when {test} else {second};
           process (all) variable v : unsigned(7 downto 0); begin v := a; {logic} t <= v; end process;
           process (clk, rst) begin {clocked} end process;
           process (clk) begin if rising_edge(clk) then if t(0) then ram(to_integer(c)) <= w; end if; end if; end process;
           y <= ram(to_integer(a(2 downto 0))) & r & t & w;"
    )
}
