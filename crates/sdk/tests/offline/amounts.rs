use uamm_sdk::amount::{format, format_value, parse, parse_value, AmountError};
use uamm_sdk::Value;

#[test]
fn whole_tokens_become_atoms_exactly() {
    for (text, decimals, atoms) in [
        ("1", 9, 1_000_000_000),
        ("0.1", 6, 100_000),
        (".5", 1, 5),
        ("7.", 0, 7),
        (" 007.250\r\n", 2, 725),
        ("0", 18, 0),
        ("9007199254.740993", 6, 9_007_199_254_740_993),
        ("18.446744073709551615", 18, u64::MAX),
    ] {
        assert_eq!(parse(text, decimals), Ok(atoms), "{text}");
        assert_eq!(parse(&format(atoms, decimals), decimals), Ok(atoms));
    }
}

#[test]
fn atoms_are_written_without_trailing_zeros() {
    let written = [(0, 6), (1, 6), (1_500_000, 6), (100, 0), (100, 1)]
        .map(|(atoms, decimals)| format(atoms, decimals));
    assert_eq!(written, ["0", "0.000001", "1.5", "100", "10"]);
}

#[test]
fn a_comma_is_ambiguous() {
    for text in ["1,000", "1,5", "1,000.50", "1.000,50"] {
        assert_eq!(parse(text, 6), Err(AmountError::Ambiguous(text.into())));
    }
}

#[test]
fn anything_but_digits_and_a_point_is_refused() {
    for text in [
        "", ".", "-1", "+1", "1e3", "1 000", "1.2.3", "0x10", "NaN", "１", "1_000",
    ] {
        assert_eq!(parse(text, 6), Err(AmountError::NotANumber(text.into())));
    }
    assert!(!parse("\x1b[2J", 6)
        .unwrap_err()
        .to_string()
        .contains('\x1b'));
}

#[test]
fn an_amount_is_never_rounded_or_wrapped() {
    let error = |text: &str, decimals| parse(text, decimals).unwrap_err().to_string();
    assert_eq!(
        error("0.0000001", 6),
        "\"0.0000001\" has too many decimals; at most 6 are allowed"
    );
    assert_eq!(
        error("18.446744073709551616", 18),
        "\"18.446744073709551616\" is too large; the most is 18.446744073709551615"
    );
    assert!(error(&"9".repeat(60), 0).contains("too large"));
}

#[test]
fn a_value_has_twelve_decimals() {
    assert_eq!(
        parse_value("100000000.25"),
        Ok(Value(100_000_000_250_000_000_000))
    );
    assert_eq!(format_value(Value(1_250_000_000_001)), "1.250000000001");
}
