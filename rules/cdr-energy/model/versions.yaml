# Which version was served, and what is known about the versions that a holder supports.

tables:
  # The standard's Endpoint Version Schedule. A version must be supported from `from` and before `until`.
  # `suffix` follows the endpoint's `schema` for that version; one with none has no schema here.
  schedules:
    first: [{number: 1, from: "2022-11-15", suffix: ""}]
    points:
      - {number: 1, from: "2022-11-15", until: "2026-03-16", suffix: ""}
      - {number: 2, from: "2025-11-10", suffix: V2}
    accounts:
      - {number: 1, from: "2022-11-15", until: "2023-04-14"}
      - {number: 2, from: "2023-04-14", suffix: ""}
    account-detail:
      - {number: 1, from: "2022-11-15", until: "2023-04-14"}
      - {number: 2, from: "2023-04-14", until: "2024-09-09"}
      - {number: 3, from: "2023-11-01", until: "2025-03-03"}
      - {number: 4, from: "2024-11-11", suffix: ""}
    billing:
      - {number: 1, from: "2022-11-15", until: "2024-09-09"}
      # The schedule never retires it, but the OpenAPI document lets a holder drop it from this day.
      - {number: 2, from: "2023-11-01", until: "2024-09-09", suffix: V2}
      - {number: 3, from: "2023-12-21", suffix: V3}
    customer-detail:
      - {number: 1, from: "2020-11-01", until: "2023-02-28"}
      - {number: 2, from: "2022-12-01", suffix: ""}
    plan-detail:
      - {number: 1, from: "2022-10-01", until: "2024-09-09"}
      - {number: 2, from: "2023-11-01", until: "2025-03-03"}
      - {number: 3, from: "2024-11-11", suffix: ""}
  # The release date of the standard that the schedule is from.
  schedule_date: "2025-12-04"

memory:
  versions:
    per: [holder]

remember:
  - in: versions
    on: [api]
    given: served && servedVersion <= latestVersion && memory.versions[[endpoint.name, servedVersion]] == null
    key: [endpoint.name, servedVersion]
    value: "true"

functions:
  scheduleOf(row): tables.schedules[row.versions.orValue('first')]
  versionsIn(fact): fact.map(text, int(text)).sort()
  isAskedFor(number): number >= lowestVersion && number <= version

let:
  schedule: scheduleOf(endpoint)
  latestVersion: schedule.last().number
  # An endpoint may have gained a version in each year since the schedule, or part of one. A holder that
  # names a higher version has only echoed it.
  highestRealVersion: latestVersion + max([0, int(ceil(daysUntil(tables.schedule_date, today).orValue(0) / 365.0))])
  bindingInRange: >-
    schedule.filter(one, one.from <= today && !(one.until <= today) && isAskedFor(one.number)).map(one, one.number)
  servedVersion: positive(response.headers['x-v'])
  # The published version that the payload is read as.
  payloadVersion: schedule.filter(one, one.number <= servedVersion.orValue(version)).last().orValue(schedule.first())
  payloadSchema: "payloadVersion.suffix != null ? endpoint.schema + payloadVersion.suffix : null"
  servesInRange: served && isAskedFor(servedVersion)
  servesUnknownVersion: >-
    payloadSchema == null || (servedVersion > latestVersion && servesInRange && unsupportedVersionFault == null)

  declaredVersions: "facts.versions[endpoint.name] != null ? versionsIn(facts.versions[endpoint.name]) : null"
  seenVersions: schedule.map(one, one.number).filter(number, memory.versions[[endpoint.name, number]] != null)
  supportedInRange: >-
    (declaredVersions != null ? declaredVersions : seenVersions + bindingInRange).filter(number, isAskedFor(number)).sort()

  versionsReadable: version != null && minVersionFault == null && !endpoint.wrongMethod
  claimsUnsupported: >-
    'Header/UnsupportedVersion' in codes || (response.status == 406 && acceptFault == null && !mayBeRefused)
  # The holder supports no version that the request allows.
  lacksVersion:
    first:
      - {when: declaredVersions != null, then: supportedInRange.size() == 0}
      - {when: lowestVersion > highestRealVersion, then: "true"}
      - {when: lowestVersion > latestVersion, then: "!servesInRange"}
      - {else: claimsUnsupported && supportedInRange.size() == 0}
  unsupportedVersionFault:
    first:
      - {when: "!versionsReadable", then: "null"}
      - {when: lacksVersion && minVersion == null, then: "'unsupported-version'"}
      - {when: lacksVersion, then: "'unsupported-range'"}
      - {when: minVersion > version && (literal || claimsUnsupported), then: "'reversed-range'"}
  hugeVersionFault: "version > 1000 && (literal || unsupportedVersionFault != null) ? 'huge-version' : null"
  refusesKnownVersion: >-
    claimsUnsupported && versionsReadable && !isPreempted && unsupportedVersionFault == null
    && rightlyRefused.size() == 0

checks:
  namesVersion:
    - check: servedVersion != null
      message: "${response.headers['x-v'] == null ? 'the answer has no x-v header' : 'x-v in the answer is not a version'}"
      at: response.headers['x-v']
      expected: a positive integer
      actual: ${response.headers['x-v']}

  servesRealVersion:
    - forbid: servesInRange && servedVersion > highestRealVersion
      message: x-v in the answer is a version that the endpoint does not have
      at: response.headers['x-v']
      expected: at most ${latestVersion}
      actual: ${servedVersion}
      continue: true

  refusesNoKnownVersion:
    - forbid: refusesKnownVersion
      message:
        first:
          - {when: declaredVersions != null, then: a version that the fact `versions` lists was called unsupported}
          - {when: bindingInRange.size() > 0, then: a version that is binding on this date was called unsupported}
          - {else: a version that this endpoint has served was called unsupported}
      at: response.status
      expected: 200 with version ${supportedInRange.last()}
      actual: ${answerText}

  # The fact `versions` makes the refusal the right one for this holder, but does not lift the schedule.
  keepsBindingVersion:
    - if: declaredVersions != null
      check: bindingInRange.size() == 0
      else: warn
      erratum: false
      message: the fact `versions` leaves out a version that is binding on this date
      at: response.status
      expected: 200 with version ${bindingInRange.last()}
      actual: ${answerText}
