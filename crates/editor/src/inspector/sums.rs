//! What a number field takes: sums, with units.

use orogen_nodes::Unit;

const MOST_CHARS: usize = 200;
const METRES: [(&str, f64); 8] = [
    ("m", 1.0),
    ("km", 1000.0),
    ("cm", 0.01),
    ("mm", 0.001),
    ("ft", 0.3048),
    ("in", 0.0254),
    ("yd", 0.9144),
    ("mi", 1609.344),
];
const DEGREES: [(&str, f64); 3] = [("°", 1.0), ("deg", 1.0), ("rad", 180.0 / std::f64::consts::PI)];

type Worked = Result<f64, String>;

/// The value of `text` in a field of this unit, or why it has none. `percent` is what 1% stands for
/// there.
pub fn evaluate(text: &str, unit: Unit, percent: f64) -> Worked {
    if text.chars().count() > MOST_CHARS {
        return Err(format!("it has more than {MOST_CHARS} characters"));
    }
    let text = text.to_lowercase().replace('−', "-").replace('×', "*").replace('÷', "/");
    let mut sum = Sum { rest: &text, unit, percent };
    let value = sum.terms()?;
    match sum.rest.trim().chars().next() {
        Some(',') => Err("a comma could mean two things; write 0.5 for a half and 8000 for eight \
                          thousand"
            .into()),
        Some(_) => Err(format!("{:?} is left over", sum.rest.trim())),
        None if value.is_finite() => Ok(value),
        None => Err("it comes to no finite number".into()),
    }
}

struct Sum<'a> {
    rest: &'a str,
    unit: Unit,
    percent: f64,
}

impl<'a> Sum<'a> {
    fn take(&mut self, signs: &str) -> Option<char> {
        let sign = self.rest.trim_start().chars().next().filter(|next| signs.contains(*next))?;
        self.rest = &self.rest.trim_start()[sign.len_utf8()..];
        Some(sign)
    }

    fn take_while(&mut self, is_wanted: impl Fn(char) -> bool) -> &'a str {
        let start = self.rest.trim_start();
        self.rest = start.trim_start_matches(is_wanted);
        &start[..start.len() - self.rest.len()]
    }

    fn terms(&mut self) -> Worked {
        let mut value = self.factors()?;
        while let Some(sign) = self.take("+-") {
            value += if sign == '+' { self.factors()? } else { -self.factors()? };
        }
        Ok(value)
    }

    fn factors(&mut self) -> Worked {
        let mut value = self.power()?;
        while let Some(sign) = self.take("*/") {
            value = if sign == '*' { value * self.power()? } else { value / self.power()? };
        }
        Ok(value)
    }

    fn power(&mut self) -> Worked {
        if let Some(sign) = self.take("+-") {
            return Ok(if sign == '+' { self.power()? } else { -self.power()? });
        }
        let base = self.operand()? * self.unit()?;
        Ok(if self.take("^").is_some() { base.powf(self.power()?) } else { base })
    }

    fn operand(&mut self) -> Worked {
        if self.take("(").is_some() {
            let inside = self.terms()?;
            return self.take(")").map(|_| inside).ok_or("a bracket is not closed".into());
        }
        let start = self.rest.trim_start();
        let is_number = |end: &usize| {
            start.get(..*end).is_some_and(|text| {
                !text.starts_with(char::is_alphabetic) && text.parse::<f64>().is_ok()
            })
        };
        let end = (1..=start.len()).rfind(is_number).ok_or("a number is missing")?;
        self.rest = &start[end..];
        start[..end].parse().map_err(|_| "a number is missing".into())
    }

    fn unit(&mut self) -> Worked {
        let known: &[_] = match self.unit {
            Unit::Degrees => &DEGREES,
            // A number with no unit of its own is often a height.
            Unit::Metres | Unit::None => &METRES,
        };
        match self.take_while(|c| c.is_alphabetic() || "°%".contains(c)) {
            "" => Ok(1.0),
            "%" if self.unit == Unit::None => Ok(self.percent),
            word => {
                known.iter().find(|(name, _)| *name == word).map(|(_, factor)| *factor).ok_or_else(
                    || {
                        format!(
                            "{word:?} is no unit here; these are: {}",
                            known.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(", ")
                        )
                    },
                )
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sums_and_units_come_to_metres_or_degrees() {
        let lengths = [
            ("116*30.85", 3578.6),
            ("3.5 km", 3500.0),
            ("1KM + 20m", 1020.0),
            ("−2^2", -4.0),
            ("2^10+1", 1025.0),
            ("(1 + 2) × 100 ft", 91.44),
            ("1e3/8", 125.0),
            ("10-2-3", 5.0),
            (".5", 0.5),
        ];
        let others = [
            ("45°", Unit::Degrees, 45.0),
            ("3.14159265 rad", Unit::Degrees, 180.0),
            ("30%", Unit::None, 0.3),
        ];
        for (text, unit, value) in
            lengths.map(|(text, value)| (text, Unit::Metres, value)).into_iter().chain(others)
        {
            assert!((evaluate(text, unit, 0.01).unwrap() - value).abs() < 1e-6, "{text}");
        }
    }

    #[test]
    fn what_is_no_sum_says_why() {
        let deep = "(".repeat(9999);
        for (text, why) in [
            ("1,5", "comma"),
            ("3 kg", "no unit"),
            ("30°", "no unit"),
            ("(1", "bracket"),
            ("", "missing"),
            ("2*", "missing"),
            ("nan", "missing"),
            ("1/0", "finite"),
            ("1 2", "left over"),
            ("é", "missing"),
            (&deep, "more than"),
        ] {
            assert!(evaluate(text, Unit::Metres, 0.01).unwrap_err().contains(why), "{text}");
        }
    }
}
