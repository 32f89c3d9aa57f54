# Danish time, gas days and business days.

tables:
  calendar:
    zone: Europe/Copenhagen
    gas_day_starts: "06:00"
    fixed_holidays: [01-01, 12-25, 12-26]
    days_from_easter: [-3, -2, 1, 39, 50]
    prayer_day: {days_from_easter: 26, last_year: 2023}
    # The gas market's own list was not found; it may close on these too.
    doubtful_days: [after-ascension, 06-05, 12-24, 12-31]

functions:
  # Seconds east of UTC, from +0100 or from whole hours.
  offsetOf(text):
    let:
      parts: text.extract(r'^([+-]?)(\d\d??)(\d\d)?$')
      sign: "parts[0] == '-' ? -1 : 1"
    result: sign * (int(parts[1]) * 3600 + int(parts[2]).orValue(0) * 60)
  # CCYYMMDDHHMM, in which Ediel writes the end of a day as hour 24.
  instantOf(text, offset):
    let:
      parts: text.extract(r'^(\d{4})(\d\d)(\d\d)(?:([01]\d|2[0-4])([0-5]\d))?$')
      isPastEnd: parts[3] == '24' && parts[4] != '00'
      midnight: timestamp(parts.slice(0, 3).join('-'))
    result: "isPastEnd ? null : midnight + int(parts[3]).orValue(0) * 3600 + int(parts[4]).orValue(0) * 60 - offset"

  dayOf(instant): localDate(instant, tables.calendar.zone)
  clockOf(instant): formatTime(instant, '%Y-%m-%d %H:%M', tables.calendar.zone)
  spanOf(period): clockOf(period.from) + ' to ' + clockOf(period.to)
  # Day `number` of the month that is `months` after that of `day`.
  dayOfMonth(day, months, number): addDays(addMonths(day.substring(0, 8) + '01', months), number - 1)

  gasDayStart(day): localTime(day, tables.calendar.gas_day_starts, tables.calendar.zone)
  gasDay(day): "{'from': gasDayStart(day), 'to': gasDayStart(addDays(day, 1))}"
  gasDayOf(instant): "addDays(dayOf(instant), instant < gasDayStart(dayOf(instant)) ? -1 : 0)"
  hoursOf(period): (period.to - period.from) / 3600
  samePeriod(one, other): one.from == other.from && one.to == other.to

  # The public holidays of a year, and the `extra` days on which the market is closed.
  holidays(year, extra):
    let:
      prayerDay: tables.calendar.prayer_day
      movable: "tables.calendar.days_from_easter + (year <= prayerDay.last_year ? [prayerDay.days_from_easter] : [])"
    result: >-
      movable.map(days, addDays(easter(year), days))
      + (tables.calendar.fixed_holidays + extra).map(day, dateInYear(day, year))
  dateInYear(day, year):
    first:
      - {when: day == 'after-ascension', then: "addDays(easter(year), 40)"}
      - {when: isDate(day), then: day}
      - {else: string(year) + '-' + day}
  # The business day that is `count` after `day`, or before it if `count` is negative.
  businessDay(day, count, extra):
    let:
      year: int(day.substring(0, 4))
    result: addBusinessDays(day, count, holidays(year - 1, extra) + holidays(year, extra))

let:
  surelyClosed: facts.closed_days.orValue([])
  possiblyClosed: facts.closed_days.orValue(tables.calendar.doubtful_days)
