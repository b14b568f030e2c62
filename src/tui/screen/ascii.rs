//! What stands for each character on a terminal without UTF-8.

use unicode_normalization::UnicodeNormalization;

pub fn stand_in(symbol: &str) -> char {
    match symbol.nfd().next().unwrap_or(' ') {
        plain if plain.is_ascii() => plain,
        '─' | '┄' | '–' | '—' | '·' => '-',
        '│' => '|',
        '╭' | '╮' | '╰' | '╯' | '├' | '┤' | '└' => '+',
        '▸' | '›' | '→' => '>',
        '‹' | '←' => '<',
        '▾' | '↓' => 'v',
        '↑' | '↗' => '^',
        '★' | '●' | '•' => '*',
        '█' | '┃' | '◆' => '#',
        '░' => '.',
        '▒' => ':',
        '\u{a0}' => ' ',
        '…' | '≈' => '~',
        '✓' => 'x',
        '‘' | '’' => '\'',
        '“' | '”' => '"',
        _ => '?',
    }
}
