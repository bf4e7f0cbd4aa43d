#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace sep::runtime {

/// What a number format makes of a number.
enum class Shown : std::uint8_t { number, date, time };

/// For one of the formats that every spreadsheet knows by its number.
Shown shown_by_format(int id);
/// For a format code such as "dd/mm/yyyy".
Shown shown_by_format(std::string_view code);

/// A count of days in ISO spelling: "2026-03-02", "2026-03-02 14:30", or "14:30" for a time alone. Nothing if it is
/// no date.
std::optional<std::string> spell_date(double days, Shown shown, bool from_1904);
/// The same for a date that is stored as text, such as "2026-03-02T14:30:00Z".
std::string respell_date(std::string_view stored);

}  // namespace sep::runtime
