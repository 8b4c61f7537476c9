//! RFC 3339 on the proleptic Gregorian calendar, as leniently as Octez reads it.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

const DAY: i64 = 86_400;
const FIRST: i64 = -62_167_219_200;
const LAST: i64 = 253_402_300_799;

/// Seconds since 1970. Fractions of a second are dropped.
pub fn parse(text: &str) -> Option<i64> {
    let number =
        |digits: &[u8]| digits.iter().try_fold(0, |n, &d| d.is_ascii_digit().then(|| n * 10 + (d - b'0') as i64));
    let (head, mut zone) = text.as_bytes().split_first_chunk::<19>()?;
    let [_, _, _, _, b'-', _, _, b'-', _, _, b'T' | b't' | b' ', _, _, b':', _, _, b':', _, _] = head else {
        return None;
    };
    let (year, month, day) = (number(&head[..4])?, number(&head[5..7])?, number(&head[8..10])?);
    let (hour, minute, second) = (number(&head[11..13])?, number(&head[14..16])?, number(&head[17..])?);
    if let [b'.', fraction @ ..] = zone {
        let digits = fraction.iter().take_while(|byte| byte.is_ascii_digit()).count();
        if digits == 0 {
            return None;
        }
        zone = &fraction[digits..];
    }
    let (sign, hours, minutes) = match zone {
        [b'Z' | b'z'] => (b'+', 0, 0),
        [sign, _, _] => (*sign, number(&zone[1..])?, 0),
        [sign, _, _, b':', m, mm] | [sign, _, _, m, mm] => (*sign, number(&zone[1..3])?, number(&[*m, *mm])?),
        _ => return None,
    };
    let direction = [(b'+', 1), (b'-', -1)].into_iter().find(|known| known.0 == sign && hours < 24 && minutes < 60)?.1;
    let offset = direction * (hours * 3600 + minutes * 60);
    let real = (1..=12).contains(&month) && day >= 1 && first_day(year, month) + day <= first_day(year, month + 1);
    let seconds = (first_day(year, month) + day - 1) * DAY + hour * 3600 + minute * 60 + second - offset;
    (real && hour < 24 && minute < 60 && second <= 60 && (FIRST..=LAST).contains(&seconds)).then_some(seconds)
}

/// `None` outside the years 0 to 9999.
pub fn format(seconds: &BigInt) -> Option<String> {
    let seconds = seconds.to_i64().filter(|seconds| (FIRST..=LAST).contains(seconds))?;
    let (days, time) = (seconds.div_euclid(DAY), seconds.rem_euclid(DAY));
    let year = (0..=1972 + days / 365).rev().find(|&year| first_day(year, 1) <= days)?;
    let month = (1..=12).rev().find(|&month| first_day(year, month) <= days)?;
    let day = days - first_day(year, month) + 1;
    Some(format!("{year:04}-{month:02}-{day:02}T{:02}:{:02}:{:02}Z", time / 3600, time / 60 % 60, time % 60))
}

/// Days from 1970 to the start of a month; month 13 is the next January.
fn first_day(year: i64, month: i64) -> i64 {
    // Years that start in March end with their leap day.
    let (year, month) = if month < 3 { (year - 1, month + 9) } else { (year, month - 3) };
    let leap_days = year.div_euclid(4) - year.div_euclid(100) + year.div_euclid(400);
    365 * year + leap_days + (153 * month + 2) / 5 - 719_468
}
