# The request's XML schema, as tables of what each element holds, in order.

tables:
  content:
    SetScheduleRequest:
      - {name: "sch:DeviceIdentification", type: identification}
      - {name: "sch:Schedules", most: 50}
      - {name: "sch:Page", optional: true}
      - {name: "sch:scheduled_time", type: dateTime, optional: true}
    Schedules:
      - {name: "sch:WeekDay", type: weekDay}
      - {name: "sch:StartDay", type: date, optional: true}
      - {name: "sch:EndDay", type: date, optional: true}
      - {name: "sch:Time", type: text}
      - {name: "sch:TariffValue", most: 6}
      - {name: "sch:Index", type: int, optional: true}
      - {name: "sch:IsEnabled", type: boolean, optional: true}
      - {name: "sch:minimumLightsOn", type: int, optional: true}
    TariffValue:
      - {name: "sch:Index", type: relay, optional: true}
      - {name: "sch:High", type: boolean}
    Page:
      - {name: "com:TotalPages", type: int}
      - {name: "com:PageSize", type: int}
      - {name: "com:CurrentPage", type: int}
    SetScheduleAsyncRequest:
      - {name: "sch:AsyncRequest"}
    AsyncRequest:
      # The schema asks for 20 characters, but a client can only repeat what it was given.
      - {name: "com:CorrelationUid", type: filled}
      - {name: "com:DeviceId", type: identification}
  types:
    identification: 1 to 40 characters with no space
    weekDay: MONDAY to SUNDAY, WEEKDAY, WEEKEND, ABSOLUTEDAY or ALL
    date: YYYY-MM-DD
    dateTime: YYYY-MM-DDThh:mm:ss
    int: a whole number
    relay: 0 to 6
    boolean: true, false, 1 or 0
    filled: some text
    text: text
  singleDays: [MONDAY, TUESDAY, WEDNESDAY, THURSDAY, FRIDAY, SATURDAY, SUNDAY]

let:
  # The first attribute in the body that has no prefix and is not `xmlns`.
  strayAttribute: >-
    sent.text.extract(r'(?s)SetSchedule[A-Za-z]*Request\b.*?\s([A-Za-wyz_][A-Za-z0-9_.-]*)\s*=\s*["\x27]')[0]
  schemaFlaws: >-
    ([operation] + schedules + operation.children('sch:Schedules/sch:TariffValue')
      + operation.children('sch:Page') + operation.children('sch:AsyncRequest'))
    .flatMap(parent, cel.bind(parts, tables.content[parent.name()],
      orderFlaws(parent, parts) + textFlaws(parent) + parts.flatMap(part, partFlaws(parent, part))))
    + ([operation] + operation.descendants('*')).flatMap(element, attributeFlaws(element))

functions:
  orderFlaws(parent, parts): >-
    parent.children('*').flatMap(child, rank(child, parts) != null ? []
      : flaw(child, parent.name() + ' holds an element that the schema does not have there',
          parts.map(part, part.name).join(', '),
          child.name() + ' in ' + child.namespace().orValue('no namespace')))
    + parent.children('*').pairs().flatMap(pair, !(rank(pair[0], parts) > rank(pair[1], parts)) ? []
      : flaw(pair[1], pair[1].name() + ' is out of order', 'before ' + pair[0].name(), 'after it'))
  rank(child, parts): range(size(parts)).find(index, child.is(parts[index].name))

  textFlaws(parent): >-
    parent.text() == '' ? [] : flaw(parent, parent.name() + ' holds text among its elements', 'elements only', parent.text())
  # The schema has no attributes and nothing nillable.
  attributeFlaws(element): >-
    isNil(element) ? flaw(element, element.name() + ' cannot be nil', 'a value, or no element if it is optional', 'xsi:nil')
    : strayAttribute != null && element.attr(strayAttribute) != null
      ? flaw(element, element.name() + ' has an attribute that the schema does not', 'none', strayAttribute)
    : []
  isNil(element): element.attr('xsi:nil') in ['true', '1']

  partFlaws(parent, part): >-
    cel.bind(found, parent.children(part.name), cel.bind(most, part.most.orValue(1),
      size(found) == 0 && !part.optional
        ? flaw(parent, parent.name() + ' has no ' + part.name.split(':')[1], part.name, 'none')
      : size(found) > most
        ? flaw(found[most], 'there are too many ' + found[0].name(), 'at most ' + string(most), size(found))
      : part.type == null ? []
      : found.flatMap(element, fits(element, part.type) ? []
          : flaw(element, element.name() + ' is not valid', tables.types[part.type], element.rawText()))))

  # White space counts in the types that the schema derives from a string.
  fits(element, type): >-
    element.child('*') == null && (
      type == 'identification' ? element.rawText().matches(r'^[^ \t\r\n]{1,40}$')
      : type == 'weekDay' ? element.rawText() in tables.singleDays + ['WEEKDAY', 'WEEKEND', 'ABSOLUTEDAY', 'ALL']
      : type == 'date' ? isDate(element.text().extract(r'^(.{10})(?:Z|[+-]\d\d:\d\d)?$')[0])
      : type == 'dateTime' ? isDateTime(element.text()) || isDateTime(element.text() + 'Z')
      : type == 'int' ? whole(element) >= -2147483648 && whole(element) <= 2147483647
      : type == 'relay' ? whole(element) >= 0 && whole(element) <= 6
      : type == 'boolean' ? flag(element) != null
      : type == 'text' || size(element.text()) > 0)
  whole(element): int(element.text().extract(r'^\+?(-?\d+)$')[0])
  flag(element): >-
    element.text() in ['true', '1'] ? true : element.text() in ['false', '0'] ? false : null
