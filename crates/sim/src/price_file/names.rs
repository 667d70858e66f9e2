//! The names that sources give their columns, in lower case without punctuation or accents.

/// A close is best, then the last trade.
#[rustfmt::skip]
pub const PRICE: &[&str] = &[
    "close", "closeprice", "closeusd", "closepriceusd", "closelast", "price", "priceusd", "last",
    "adjclose", "priceclose", "closingprice", "lastprice", "tradeprice", "priceprice",
    "cierre", "fechamento", "cloture", "fermeture", "chiusura", "schluss", "schlusskurs",
    "slotkoers", "zamkniecie", "kapanis", "penutupan", "закрытие", "收盘", "收盘价", "收盤", "收盤價",
    "終値", "종가",
    "ultimo", "dernier", "zuletzt", "laatste", "ostatnio", "simdi", "terakhir",
    "precio", "preco", "prix", "cours", "prezzo", "preis", "kurs", "prijs", "koers", "cena", "fiyat",
    "harga", "цена", "价格", "價格", "価格", "가격",
    "mid", "midprice",
];

/// A Unix time is best, for it has one meaning.
#[rustfmt::skip]
pub const TIME: &[&str] = &[
    "unix", "unixtimestamp", "opentime", "timeopen", "timestamp", "snappedat", "datetime", "date",
    "dateutc", "eventdate", "time", "day",
    "publishtime", "pricepublishtime", "transacttime", "transactiontime", "tradetime", "eventtime",
    "fecha", "data", "datum", "tarih", "tanggal", "дата", "日期", "日付", "날짜", "일자",
    "zeit", "время", "时间", "時間", "日時",
];

/// The time of day, beside a date.
#[rustfmt::skip]
pub const CLOCK: &[&str] = &[
    "time", "hour", "hora", "heure", "ora", "uhrzeit", "zeit", "tijd", "czas", "saat", "время", "时间",
    "時間", "時刻", "시간",
];

pub const BID: &[&str] = &["bid", "bidprice", "bestbid", "bestbidprice", "bidclose"];
pub const ASK: &[&str] = &["ask", "askprice", "bestask", "bestaskprice", "askclose"];
/// The power of ten that scales Pyth's whole-number prices.
pub const EXPONENT: &[&str] = &["expo", "exponent", "priceexpo"];

/// The second of two columns is the price under any name, such as its symbol, but these.
#[rustfmt::skip]
pub const NO_PRICE: &[&str] = &[
    "volume", "totalvolume", "marketcap", "volumen", "объем", "成交量", "出来高", "거래량",
];

/// A header's cell as these lists spell it.
pub fn fold(cell: &str) -> String {
    let plain = |letter| match letter {
        'á' | 'à' | 'â' | 'ã' | 'ä' | 'ą' => 'a',
        'é' | 'è' | 'ê' | 'ę' => 'e',
        'í' | 'ı' => 'i',
        'ó' | 'ô' | 'ö' => 'o',
        'ú' | 'ü' => 'u',
        'ç' => 'c',
        'ş' => 's',
        'ё' => 'е',
        other => other,
    };
    let letters = cell.chars().flat_map(char::to_lowercase);
    letters
        .filter(|it| it.is_alphanumeric())
        .map(plain)
        .collect()
}
