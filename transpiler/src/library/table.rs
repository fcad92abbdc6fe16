//! The declarations: a name, its flags, the runtime's function for each form, and a line of manual.

use super::Builtin;
use super::declare::{Outcome, argument, builtins, signature};
use crate::constant::Constant;
use crate::types::Type;

pub fn declare() -> Vec<Builtin> {
    builtins! {
        "Numbers" {
            "abs" [const] = abs(x: Number), "The absolute value.";
            "floor" [const] = floor(x: Number), "Rounds down to an integer.";
            "ceiling" [const] = ceiling(x: Number), "Rounds up to an integer.";
            "round" [const] = round(x: Number), "The nearest integer. A tie goes to the even one.";
            "round" [const] = round_to(x: Number, decimals: Number),
                "Rounds likewise, to -15 to 15 decimals.";
            "roundNext" [const] = round_next(x: Number), "The nearest integer. A tie goes away from zero.";
            "arground" [] = arground(x: Number), "How many decimals come before the first `000` or `999`.";
            "sqrt" [const] = sqrt(x: Number), "The square root. Fails below 0.";
            "exp" [const] = exp(x: Number), "The exponential. Fails above about 709.78.";
            "log" [const] = log(x: Number), "The natural logarithm. Fails unless `x` is positive.";
            "logGamma" [] = log_gamma(x: Number),
                "The logarithm of the Gamma function. Fails unless `x` is positive.";
            "sin" [const] = sin(radians: Number), "The sine.";
            "cos" [const] = cos(radians: Number), "The cosine.";
            "tanh" [const] = tanh(x: Number), "The hyperbolic tangent.";
            "min" [const variadic] = min(a: Number, b: Number) | min(a: Boolean, b: Boolean)
                | min(a: Date, b: Date) | min(a: Week, b: Week) | min(a: Month, b: Month)
                | min_text(a: Text, b: Text), "The least argument. With a single one, it is the aggregator.";
            "max" [const variadic] = max(a: Number, b: Number) | max(a: Boolean, b: Boolean)
                | max(a: Date, b: Date) | max(a: Week, b: Week) | max(a: Month, b: Month)
                | max_text(a: Text, b: Text),
                "The greatest argument. With a single one, it is the aggregator.";
            "noGrad" [const] = no_grad(x: Number), "`x` itself.";
        }
        "Texts" {
            "text" [const] = text_of_number(value: Number) | text(value: Text) | text(value: Boolean)
                | text(value: Date) | text(value: Week) | text(value: Month) | text(value: Flagset)
                | text(value: Path),
                "The value as a text literal would show it. A number has 15 significant digits at most.";
            "concat" [const variadic] = concat_pair(a: Text, b: Text),
                "Joins its arguments. One of another type goes through `text`.";
            "strlen" [const] = strlen(s: Text), "The number of characters.";
            "uppercase" [const] = uppercase(s: Text), "Upper case, character by character, so `ß` stays.";
            "lowercase" [const] = lowercase(s: Text), "Lower case, character by character.";
            "contains" [const] = contains(s: Text, part: Text),
                "Whether `part` occurs. Fails if it is empty.";
            "contains" [] = has_flag(set: Flagset, n: Number),
                "Whether `n` is a member. Fails as `flag(n)` does.";
            "containsAny" [] = contains_any(s: Text, list: Text, separator: Text),
                "Whether any non-empty item of the list occurs.";
            "containsCount" [const] = contains_count(s: Text, part: Text),
                "Counts occurrences that do not overlap. Fails if `part` is empty.";
            "startsWith" [const] = starts_with(s: Text, prefix: Text), "Whether `s` begins with the prefix.";
            "endsWith" [const] = ends_with(s: Text, suffix: Text), "Whether `s` ends with the suffix.";
            "indexOf" [const] = index_of(s: Text, part: Text), "Where `part` first occurs, or -1.";
            "substr" [const] = substr_from(s: Text, start: Number)
                | substr(s: Text, start: Number, count: Number),
                "The characters from `start` on. A negative `start` counts from the end.";
            "replace" [const] = replace(s: Text, old: Text, new: Text),
                "Replaces every occurrence, in one pass from the left.";
            "trim" [const] = trim(s: Text) | trim_characters(s: Text, characters: Text),
                "Strips white space, or any of the given characters, from both ends.";
            "padLeft" [const] = pad_left(s: Text, pad: Text, size: Number),
                "Puts whole copies of `pad` in front, to reach `size` characters or more.";
            "fieldCount" [const] = field_count(s: Text, separator: Text),
                "How many pieces the separator cuts `s` into.";
            "field" [const] = field(s: Text, separator: Text, index: Number),
                "One of those pieces, from 0, or the empty text.";
            "fieldr" [const] = field_from_end(s: Text, separator: Text, index: Number),
                "The same, where 0 is the last piece.";
            "escape" [const] = escape(s: Text), "`s` as a quoted literal in plain ASCII.";
            "sanitize" [] = sanitize(s: Text),
                "Drops invisible characters. \
                 Fails on any but Latin, Greek, Cyrillic, punctuation and currency signs.";
            "hash" [] = hash(s: Text),
                "An integer below 2^24 that depends only on `s`. It differs from Lokad's.";
            "rgb" [const] = rgb(red: Number, green: Number, blue: Number),
                "The colour `#RRGGBB`, from levels between 0 and 1.";
        }
        "Dates, weeks and months" {
            "date" [const] = date(year: Number, month: Number, day: Number),
                "That day. Fails if it does not exist.";
            "date" [const] = date_in(m: Month, day: Number) | date_in(w: Week, day: Number),
                "A day of the period, from 1. Fails past its end.";
            "week" [const] = week(year: Number, n: Number) | week_of(d: Date),
                "That ISO week, or the one that holds `d`.";
            "month" [const] = month(year: Number, n: Number) | month_of(d: Date),
                "That month, or the one that holds `d`.";
            "year" [const] = year(d: Date) | year(m: Month), "The calendar year.";
            "yearISO" [const] = year_iso(d: Date) | year_iso(w: Week), "The year of the week's Thursday.";
            "isoYear" [const] = year_iso(d: Date) | year_iso(w: Week), "An older name of `yearISO`.";
            "quarter" [const] = quarter(d: Date) | quarter(m: Month), "The quarter, 1 to 4.";
            "monthNum" [const] = month_num(d: Date) | month_num(m: Month), "The month, 1 to 12.";
            "weekNum" [const] = week_num(d: Date) | week_num(w: Week), "The ISO week, 1 to 53.";
            "dayNum" [const] = day_num(d: Date), "The day of the month, 1 to 31.";
            "weekDayNum" [const] = week_day_num(d: Date), "The day of the week, 1 (Monday) to 7.";
            "monday" [const] = monday(d: Date) | monday(w: Week), "The first day of the week.";
            "monthStart" [const] = month_start(d: Date) | month_start(m: Month),
                "The first day of the month.";
            "monthEnd" [const] = month_end(d: Date) | month_end(m: Month), "The last day of the month.";
            "yearStart" [const] = year_start(d: Date) | year_start(m: Month), "The first day of the year.";
            "yearEnd" [const] = year_end(d: Date) | year_end(m: Month), "The last day of the year.";
            "yearChinese" [const] = year_chinese(d: Date),
                "The year in which the Chinese year began. Fails outside 2000 to 2180.";
            "yearStartChinese" [const] = year_start_chinese(d: Date), "The first day of the Chinese year.";
            "yearEndChinese" [const] = year_end_chinese(d: Date), "The last day of the Chinese year.";
            "chineseYear" [const] = year_chinese(d: Date), "An older name of `yearChinese`.";
            "chineseYearStart" [const] = year_start_chinese(d: Date), "An older name of `yearStartChinese`.";
            "chineseYearEnd" [const] = year_end_chinese(d: Date), "An older name of `yearEndChinese`.";
        }
        "Printing and parsing" {
            "format" [const] = format(d: Date, pattern: Text),
                "Prints a date with `d` to `dddd`, `M` to `MMMM` and `y` to `yyyy`.";
            "printTime" [] = print_time(x: Number) | print_time_as(x: Number, pattern: Text),
                "Prints a fraction of the day with `H`, `h`, `tt`, `m`, `s` and `f`, \
                 by default as `HH:mm:ss`.";
            "parseNumber" [] = parse_number(s: Text)
                | parse_number_with(s: Text, thousands: Text, decimal: Text),
                "Reads a number or fails. Separators that are not given are guessed.";
            "tryParseNumber" [] = try_parse_number(s: Text)
                | try_parse_number_with(s: Text, thousands: Text, decimal: Text),
                "Whether `parseNumber` would succeed, and its value or 0.";
            "parseDate" [] = parse_date(s: Text) | parse_date_as(s: Text, pattern: Text),
                "Reads a date or fails. With no pattern, `3/4/2022` is in March. \
                 An offset (`z`) is taken off to give UTC.";
            "tryParseDate" [] = try_parse_date(s: Text) | try_parse_date_as(s: Text, pattern: Text),
                "Whether `parseDate` would succeed, and its value or 2001-01-01.";
            "parseTime" [] = parse_time(s: Text) | parse_time_as(s: Text, pattern: Text),
                "Reads a time as a fraction of the day, or fails.";
            "tryParseTime" [] = try_parse_time_as(s: Text, pattern: Text),
                "Whether `parseTime` would succeed, and its value or 0.";
            "tryParseWeek" [] = try_parse_week_as(s: Text, pattern: Text),
                "Whether `s` fits a pattern such as `vvvv-'W'ww`, and the week.";
        }
        "Flagsets" {
            "emptySet" [const] = empty_set(), "The set with no member.";
            "flag" [] = flag(n: Number), "The set of `n` alone. Fails unless it is an integer from 0 to 63.";
            "union" [variadic] = union(a: Flagset, b: Flagset), "The members of any argument.";
            "intersection" [variadic] = intersection(a: Flagset, b: Flagset),
                "The members of every argument.";
            "complement" [] = complement(set: Flagset), "The other integers from 0 to 63.";
            "isSubsetOf" [] = is_subset_of(a: Flagset, b: Flagset), "Whether `b` has all the members of `a`.";
            "popCount" [] = pop_count(set: Flagset), "The number of members.";
            "printSet" [] = text(set: Flagset), "The members in braces, as `text` gives them.";
        }
        "Links" {
            "currentDashUrl" [] = dash_url(), "A link to this dashboard.";
            "dashUrl" [] = dash_url() | tab_url(tab: Text),
                "A link to this dashboard, or to one of its tabs.";
            "dashUrl" [] = script_url(script: Number) | script_tab_url(script: Number, tab: Text),
                "Accepted for Lokad's scripts. The link leads nowhere.";
            "sliceUrl" [] = slice_url(slice: Number) | slice_tab_url(slice: Number, tab: Text),
                "A link to a slice. A script gives `slice` or `T.slice`, and not a number.";
            "sliceSearchUrl" [] = search_url(name: Text) | search_tab_url(name: Text, tab: Text),
                "A link to the first slice whose name matches.";
            "sliceSearchUrl" [] = script_search_url(script: Number, name: Text)
                | script_search_tab_url(script: Number, name: Text, tab: Text),
                "Accepted for Lokad's scripts. The link leads nowhere.";
            "fileUrl" [] = file_url(path: Text), "A link to a file of the data folder.";
            "downloadUrl" [] = file_url(path: Text) | version_url(hash: Text, path: Text),
                "The same. The hash is ignored.";
            "previewUrl" [] = version_url(hash: Text, path: Text), "The same. The hash is ignored.";
            "folderUrl" [] = folder_url(path: Text), "A link to a folder of the data folder.";
            "sequenceUrl" [] = sequence_url(id: Number),
                "Accepted for Lokad's scripts. The link leads nowhere.";
            "syncUrl" [] = sync_url(id: Number), "Accepted for Lokad's scripts. The link leads nowhere.";
            "taskUrl" [] = task_url(id: Number) | activity_url(id: Number, activity: Number),
                "Accepted for Lokad's scripts. The link leads nowhere.";
        }
        "Operators" {
            "+" [const] = period_plus(c: Date, n: Number) | period_plus(c: Week, n: Number)
                | period_plus(c: Month, n: Number) | plus_period(n: Number, c: Date)
                | plus_period(n: Number, c: Week) | plus_period(n: Number, c: Month),
                "`n` periods later. A fraction is rounded toward the past.";
            "-" [const] = period_minus(c: Date, n: Number) | period_minus(c: Week, n: Number)
                | period_minus(c: Month, n: Number),
                "`n` periods earlier. A fraction is rounded toward the past.";
            "-" [const] = periods_between(a: Date, b: Date) | periods_between(a: Week, b: Week)
                | periods_between(a: Month, b: Month), "The number of periods from `b` to `a`.";
            "-" [const] = negate_period(c: Date) | negate_period(c: Week) | negate_period(c: Month),
                "A number that sorts the latest first.";
            "*" [const] = repeat(s: Text, n: Number),
                "`s` repeated. Fails if `n` is negative or has a fraction.";
            "/." [const] = divide_or_keep(a: Number, b: Number), "`a / b`, or `a` when `b` is 0.";
            "mod" [const] = modulo(a: Number, b: Number),
                "`a - b * floor(a / b)`. Fails unless `b` is positive.";
            "mod" [const] = period_modulo(c: Date, n: Number) | period_modulo(c: Week, n: Number)
                | period_modulo(c: Month, n: Number),
                "The periods since Monday 2001-01-01, modulo a positive integer.";
            "^" [const] = power(a: Number, b: Number),
                "The power. Fails where it is not a finite real number.";
            "~" [const] = uppercase(s: Text), "`uppercase(s)`.";
            "~~" [const] = equal_ignoring_case(a: Text, b: Text), "Equal but for letter case.";
            "!~" [const] = differ_ignoring_case(a: Text, b: Text), "Different in more than letter case.";
            ":" [const] = format_number(value: Number, format: Text),
                "Prints with a format such as `#,##0.00` or `0.0%`. A tie goes away from zero.";
            ":" [const] = format_date(value: Date, format: Text) | format_date(value: Month, format: Text),
                "Prints with the patterns of `format`.";
            ":" [const] = format_week(value: Week, format: Text),
                "Prints with the patterns of `tryParseWeek`.";
        }
    }
}
