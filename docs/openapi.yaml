openapi: 3.0.3
info:
  title: Coalface API
  version: '1'
  description: 'Send `Authorization: Bearer KEY`. Prices are text, with their series''
    own number of places. Follow `next` until it is null, or add `format=csv` for
    all rows at once.'
paths:
  /api/v1/averages/:
    get:
      operationId: averages
      description: |-
        Means by week, month, quarter or year, to date as well as final. The published averages are
            series of their own, such as `cif-ara-6000.avg-month`.
      parameters:
      - in: query
        name: as_of
        schema:
          type: string
          minLength: 1
        description: As known at this ISO time (UTC unless it says), or at the end
          of this date.
      - in: query
        name: code
        schema:
          type: string
          minLength: 1
        description: Codes, separated by commas.
        required: true
      - in: query
        name: currency
        schema:
          type: string
          maxLength: 10
          minLength: 1
        description: Convert to this currency, such as EUR.
      - in: query
        name: cursor
        schema:
          type: string
          minLength: 1
        description: From `next`.
      - in: query
        name: format
        schema:
          enum:
          - json
          - csv
          type: string
          default: json
          minLength: 1
        description: |-
          CSV gives every row at once.

          * `json` - json
          * `csv` - csv
      - in: query
        name: from
        schema:
          type: string
          format: date
        description: The first date, included.
      - in: query
        name: length
        schema:
          enum:
          - week
          - month
          - quarter
          - year
          type: string
          default: month
          minLength: 1
        description: |-
          * `week` - week
          * `month` - month
          * `quarter` - quarter
          * `year` - year
      - in: query
        name: limit
        schema:
          type: integer
          maximum: 10000
          minimum: 1
          default: 1000
        description: Rows in a JSON page.
      - in: query
        name: to
        schema:
          type: string
          format: date
        description: The last date, included.
      - in: query
        name: unit
        schema:
          type: string
          maxLength: 40
          minLength: 1
        description: 'Convert to this: $/st, €/t, EUR/t, or just st.'
      tags:
      - averages
      security:
      - key: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/AveragePage'
            text/csv:
              schema:
                type: string
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
  /api/v1/calculate/:
    post:
      operationId: calculate
      description: Work out a contract's formula from the prices that you may see.
        Nothing is stored.
      tags:
      - calculate
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Calculation'
        required: true
      security:
      - key: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Calculated'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
  /api/v1/calendar/:
    get:
      operationId: calendar
      description: Closes, roll dates and holidays; by default for the next 31 days.
      parameters:
      - in: query
        name: code
        schema:
          type: string
          minLength: 1
        description: 'Codes, separated by commas: only their dates.'
      - in: query
        name: cursor
        schema:
          type: string
          minLength: 1
        description: From `next`.
      - in: query
        name: format
        schema:
          enum:
          - json
          - csv
          type: string
          default: json
          minLength: 1
        description: |-
          CSV gives every row at once.

          * `json` - json
          * `csv` - csv
      - in: query
        name: from
        schema:
          type: string
          format: date
        description: The first date, included.
      - in: query
        name: limit
        schema:
          type: integer
          maximum: 10000
          minimum: 1
          default: 1000
        description: Rows in a JSON page.
      - in: query
        name: to
        schema:
          type: string
          format: date
        description: The last date, included.
      tags:
      - calendar
      security:
      - key: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/OccasionPage'
            text/csv:
              schema:
                type: string
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
  /api/v1/changes/:
    get:
      operationId: changes
      description: Every new, corrected and withdrawn row, in release order, exactly
        once.
      parameters:
      - in: query
        name: after
        schema:
          type: integer
          maximum: 4611686018427387904
          minimum: 0
          format: int64
          default: 0
        description: The `cursor` of the last reply.
      - in: query
        name: code
        schema:
          type: string
          minLength: 1
        description: Codes, separated by commas. Without it, all that you may see.
      - in: query
        name: format
        schema:
          enum:
          - json
          - csv
          type: string
          default: json
          minLength: 1
        description: |-
          CSV gives every row at once.

          * `json` - json
          * `csv` - csv
      - in: query
        name: limit
        schema:
          type: integer
          maximum: 10000
          minimum: 1
          default: 1000
        description: Rows in a JSON page.
      tags:
      - changes
      security:
      - key: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ChangePage'
            text/csv:
              schema:
                type: string
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
  /api/v1/curves/:
    get:
      operationId: curves
      description: 'Forward curves: sixty months and five quarters each, for the last
        day on or before `date`.'
      parameters:
      - in: query
        name: as_of
        schema:
          type: string
          minLength: 1
        description: As known at this ISO time (UTC unless it says), or at the end
          of this date.
      - in: query
        name: code
        schema:
          type: string
          minLength: 1
        description: Codes, separated by commas. Without it, all that you may see.
      - in: query
        name: currency
        schema:
          type: string
          maxLength: 10
          minLength: 1
        description: Convert to this currency, such as EUR.
      - in: query
        name: cursor
        schema:
          type: string
          minLength: 1
        description: From `next`.
      - in: query
        name: date
        schema:
          type: string
          format: date
        description: Without it, each series' latest day.
      - in: query
        name: format
        schema:
          enum:
          - json
          - csv
          type: string
          default: json
          minLength: 1
        description: |-
          CSV gives every row at once.

          * `json` - json
          * `csv` - csv
      - in: query
        name: limit
        schema:
          type: integer
          maximum: 10000
          minimum: 1
          default: 1000
        description: Rows in a JSON page.
      - in: query
        name: unit
        schema:
          type: string
          maxLength: 40
          minLength: 1
        description: 'Convert to this: $/st, €/t, EUR/t, or just st.'
      tags:
      - curves
      security:
      - key: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/LatestPage'
            text/csv:
              schema:
                type: string
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
  /api/v1/deals/:
    get:
      operationId: deals
      description: The deals that counted towards published prices. Parties are named
        only where both allow it.
      parameters:
      - in: query
        name: as_of
        schema:
          type: string
          minLength: 1
        description: As known at this ISO time (UTC unless it says), or at the end
          of this date.
      - in: query
        name: code
        schema:
          type: string
          minLength: 1
        description: Codes, separated by commas. Without it, all that you may see.
      - in: query
        name: cursor
        schema:
          type: string
          minLength: 1
        description: From `next`.
      - in: query
        name: format
        schema:
          enum:
          - json
          - csv
          type: string
          default: json
          minLength: 1
        description: |-
          CSV gives every row at once.

          * `json` - json
          * `csv` - csv
      - in: query
        name: from
        schema:
          type: string
          format: date
        description: The first date, included.
      - in: query
        name: limit
        schema:
          type: integer
          maximum: 10000
          minimum: 1
          default: 1000
        description: Rows in a JSON page.
      - in: query
        name: to
        schema:
          type: string
          format: date
        description: The last date, included.
      tags:
      - deals
      security:
      - key: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/DealPage'
            text/csv:
              schema:
                type: string
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
  /api/v1/explanations/:
    get:
      operationId: explanations
      description: How a day's prices were made, and their revisions, or why there
        are none. It names no source.
      parameters:
      - in: query
        name: as_of
        schema:
          type: string
          minLength: 1
        description: As known at this ISO time (UTC unless it says), or at the end
          of this date.
      - in: query
        name: code
        schema:
          type: string
          minLength: 1
        description: Codes, separated by commas.
        required: true
      - in: query
        name: cursor
        schema:
          type: string
          minLength: 1
        description: From `next`.
      - in: query
        name: date
        schema:
          type: string
          format: date
        description: Without it, each series' latest day.
      - in: query
        name: format
        schema:
          enum:
          - json
          - csv
          type: string
          default: json
          minLength: 1
        description: |-
          CSV gives every row at once.

          * `json` - json
          * `csv` - csv
      - in: query
        name: limit
        schema:
          type: integer
          maximum: 10000
          minimum: 1
          default: 1000
        description: Rows in a JSON page.
      tags:
      - explanations
      security:
      - key: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ExplanationPage'
            text/csv:
              schema:
                type: string
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
  /api/v1/files/daily/{day}.csv:
    get:
      operationId: daily_file
      description: |-
        One weekday's prices in the ten-column layout, with corrections since the file before.

        The header `Coalface-Complete` is true once nothing more is awaited. A future day is a 404.
      parameters:
      - in: path
        name: day
        schema:
          type: string
          format: date
        required: true
      tags:
      - files
      security:
      - key: []
      responses:
        '200':
          content:
            text/csv:
              schema:
                type: string
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
  /api/v1/files/dictionary.csv:
    get:
      operationId: dictionary
      description: What each code and number in the daily file means.
      tags:
      - files
      security:
      - key: []
      responses:
        '200':
          content:
            text/csv:
              schema:
                type: string
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
  /api/v1/latest/:
    get:
      operationId: latest
      description: Each series' prices on its last day, or its last day on or before
        `date`, with their changes.
      parameters:
      - in: query
        name: as_of
        schema:
          type: string
          minLength: 1
        description: As known at this ISO time (UTC unless it says), or at the end
          of this date.
      - in: query
        name: code
        schema:
          type: string
          minLength: 1
        description: Codes, separated by commas. Without it, all that you may see.
      - in: query
        name: currency
        schema:
          type: string
          maxLength: 10
          minLength: 1
        description: Convert to this currency, such as EUR.
      - in: query
        name: cursor
        schema:
          type: string
          minLength: 1
        description: From `next`.
      - in: query
        name: date
        schema:
          type: string
          format: date
        description: Without it, each series' latest day.
      - in: query
        name: format
        schema:
          enum:
          - json
          - csv
          type: string
          default: json
          minLength: 1
        description: |-
          CSV gives every row at once.

          * `json` - json
          * `csv` - csv
      - in: query
        name: limit
        schema:
          type: integer
          maximum: 10000
          minimum: 1
          default: 1000
        description: Rows in a JSON page.
      - in: query
        name: unit
        schema:
          type: string
          maxLength: 40
          minLength: 1
        description: 'Convert to this: $/st, €/t, EUR/t, or just st.'
      tags:
      - latest
      security:
      - key: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/LatestPage'
            text/csv:
              schema:
                type: string
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
  /api/v1/notices/:
    get:
      operationId: notices
      description: Corrections, days not assessed, consultations, decisions and other
        notices, oldest first.
      parameters:
      - in: query
        name: cursor
        schema:
          type: string
          minLength: 1
        description: From `next`.
      - in: query
        name: format
        schema:
          enum:
          - json
          - csv
          type: string
          default: json
          minLength: 1
        description: |-
          CSV gives every row at once.

          * `json` - json
          * `csv` - csv
      - in: query
        name: from
        schema:
          type: string
          format: date
        description: The first date, included.
      - in: query
        name: limit
        schema:
          type: integer
          maximum: 10000
          minimum: 1
          default: 1000
        description: Rows in a JSON page.
      - in: query
        name: to
        schema:
          type: string
          format: date
        description: The last date, included.
      tags:
      - notices
      security:
      - key: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/NoticePage'
            text/csv:
              schema:
                type: string
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
  /api/v1/prices/:
    get:
      operationId: prices
      description: 'One row for each series, date and period: the latest revision,
        or the one in force at `as_of`.'
      parameters:
      - in: query
        name: as_of
        schema:
          type: string
          minLength: 1
        description: As known at this ISO time (UTC unless it says), or at the end
          of this date.
      - in: query
        name: code
        schema:
          type: string
          minLength: 1
        description: Codes, separated by commas. Without it, all that you may see.
      - in: query
        name: currency
        schema:
          type: string
          maxLength: 10
          minLength: 1
        description: Convert to this currency, such as EUR.
      - in: query
        name: cursor
        schema:
          type: string
          minLength: 1
        description: From `next`.
      - in: query
        name: format
        schema:
          enum:
          - json
          - csv
          type: string
          default: json
          minLength: 1
        description: |-
          CSV gives every row at once.

          * `json` - json
          * `csv` - csv
      - in: query
        name: from
        schema:
          type: string
          format: date
        description: The first date, included.
      - in: query
        name: limit
        schema:
          type: integer
          maximum: 10000
          minimum: 1
          default: 1000
        description: Rows in a JSON page.
      - in: query
        name: period
        schema:
          type: string
          pattern: ^\d{4}(-\d\d|-Q[1-4])?$
          minLength: 1
        description: 2024-04, 2024-Q2 or 2024.
      - in: query
        name: position
        schema:
          type: string
          pattern: ^(month|quarter|year)-\d{1,2}$
          minLength: 1
        description: Such as quarter-1.
      - in: query
        name: to
        schema:
          type: string
          format: date
        description: The last date, included.
      - in: query
        name: unit
        schema:
          type: string
          maxLength: 40
          minLength: 1
        description: 'Convert to this: $/st, €/t, EUR/t, or just st.'
      tags:
      - prices
      security:
      - key: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/PricePage'
            text/csv:
              schema:
                type: string
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
  /api/v1/proofs/:
    get:
      operationId: proofs
      description: Proof that one price is in the signed log. It gives away no other.
      parameters:
      - in: query
        name: code
        schema:
          type: string
          minLength: 1
        required: true
      - in: query
        name: date
        schema:
          type: string
          format: date
        required: true
      - in: query
        name: period
        schema:
          type: string
          default: ''
        description: For a strip or a curve.
      - in: query
        name: revision
        schema:
          type: integer
          minimum: 0
        description: Without it, the one in force.
      tags:
      - proofs
      security:
      - key: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Proof'
          description: ''
        '409':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
  /api/v1/reports/:
    get:
      operationId: reports
      description: Issued editions, every version, in the order issued, with links
        to their files.
      parameters:
      - in: query
        name: code
        schema:
          type: string
          minLength: 1
        description: A report's code.
      - in: query
        name: cursor
        schema:
          type: string
          minLength: 1
        description: From `next`.
      - in: query
        name: format
        schema:
          enum:
          - json
          - csv
          type: string
          default: json
          minLength: 1
        description: |-
          CSV gives every row at once.

          * `json` - json
          * `csv` - csv
      - in: query
        name: from
        schema:
          type: string
          format: date
        description: The first date, included.
      - in: query
        name: limit
        schema:
          type: integer
          maximum: 10000
          minimum: 1
          default: 1000
        description: Rows in a JSON page.
      - in: query
        name: to
        schema:
          type: string
          format: date
        description: The last date, included.
      tags:
      - reports
      security:
      - key: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/EditionPage'
            text/csv:
              schema:
                type: string
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
  /api/v1/reports/{code}/{day}/v{version}.{extension}:
    get:
      operationId: report_file
      description: One version of an edition, as PDF, CSV or XLSX.
      parameters:
      - in: path
        name: code
        schema:
          type: string
        required: true
      - in: path
        name: day
        schema:
          type: string
          format: date
        required: true
      - in: path
        name: extension
        schema:
          type: string
          enum:
          - csv
          - pdf
          - xlsx
        required: true
      - in: path
        name: version
        schema:
          type: integer
        required: true
      tags:
      - reports
      security:
      - key: []
      responses:
        '200':
          content:
            application/pdf:
              schema:
                type: string
                format: binary
            text/csv:
              schema:
                type: string
                format: binary
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
  /api/v1/series/:
    get:
      operationId: series
      description: The series that you may see, with their specifications and versions.
      parameters:
      - in: query
        name: code
        schema:
          type: string
          minLength: 1
        description: Codes, separated by commas. Without it, all that you may see.
      - in: query
        name: cursor
        schema:
          type: string
          minLength: 1
        description: From `next`.
      - in: query
        name: format
        schema:
          enum:
          - json
          - csv
          type: string
          default: json
          minLength: 1
        description: |-
          CSV gives every row at once.

          * `json` - json
          * `csv` - csv
      - in: query
        name: limit
        schema:
          type: integer
          maximum: 10000
          minimum: 1
          default: 1000
        description: Rows in a JSON page.
      tags:
      - series
      security:
      - key: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/SeriesPage'
            text/csv:
              schema:
                type: string
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
  /api/v1/series/{code}/:
    get:
      operationId: one_series
      description: One series, with its specification and versions.
      parameters:
      - in: path
        name: code
        schema:
          type: string
        required: true
      tags:
      - series
      security:
      - key: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Series'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
  /api/v1/status/:
    get:
      operationId: status
      description: 'Each series that is due on a day: published, partial, awaited
        or not assessed.'
      parameters:
      - in: query
        name: code
        schema:
          type: string
          minLength: 1
        description: Codes, separated by commas. Without it, all that you may see.
      - in: query
        name: cursor
        schema:
          type: string
          minLength: 1
        description: From `next`.
      - in: query
        name: date
        schema:
          type: string
          format: date
        description: Without it, today.
      - in: query
        name: format
        schema:
          enum:
          - json
          - csv
          type: string
          default: json
          minLength: 1
        description: |-
          CSV gives every row at once.

          * `json` - json
          * `csv` - csv
      - in: query
        name: limit
        schema:
          type: integer
          maximum: 10000
          minimum: 1
          default: 1000
        description: Rows in a JSON page.
      tags:
      - status
      security:
      - key: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/StatusPage'
            text/csv:
              schema:
                type: string
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
  /api/v1/submissions/:
    get:
      operationId: submissions
      description: Your company's own submissions, oldest first.
      parameters:
      - in: query
        name: cursor
        schema:
          type: string
          minLength: 1
        description: From `next`.
      - in: query
        name: format
        schema:
          enum:
          - json
          - csv
          type: string
          default: json
          minLength: 1
        description: |-
          CSV gives every row at once.

          * `json` - json
          * `csv` - csv
      - in: query
        name: limit
        schema:
          type: integer
          maximum: 10000
          minimum: 1
          default: 1000
        description: Rows in a JSON page.
      tags:
      - submissions
      security:
      - key: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ReceiptPage'
            text/csv:
              schema:
                type: string
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
    post:
      operationId: submit
      description: |-
        Submit deals, quotes and marks: all are stored or none. Sending a reference again returns
        its first receipt. A deal counts once the desk has verified it.
      tags:
      - submissions
      requestBody:
        content:
          application/json:
            schema:
              $ref: '#/components/schemas/Submission'
      security:
      - key: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/ReceiptPage'
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
  /api/v1/table/:
    get:
      operationId: table
      description: Several series side by side, one row a date.
      parameters:
      - in: query
        name: as_of
        schema:
          type: string
          minLength: 1
        description: As known at this ISO time (UTC unless it says), or at the end
          of this date.
      - in: query
        name: average
        schema:
          enum:
          - week
          - month
          - quarter
          - year
          type: string
          minLength: 1
        description: |-
          One row for each such period.

          * `week` - week
          * `month` - month
          * `quarter` - quarter
          * `year` - year
      - in: query
        name: code
        schema:
          type: string
          minLength: 1
        description: 'Codes, separated by commas. A strip''s can name a contract or
          a position: swap-ara:2024-Q3, swap-ara:quarter-2.'
        required: true
      - in: query
        name: currency
        schema:
          type: string
          maxLength: 10
          minLength: 1
        description: Convert to this currency, such as EUR.
      - in: query
        name: cursor
        schema:
          type: string
          minLength: 1
        description: From `next`.
      - in: query
        name: format
        schema:
          enum:
          - json
          - csv
          - xlsx
          type: string
          default: json
          minLength: 1
        description: |-
          A file has every row at once.

          * `json` - json
          * `csv` - csv
          * `xlsx` - xlsx
      - in: query
        name: from
        schema:
          type: string
          format: date
        description: The first date, included.
      - in: query
        name: limit
        schema:
          type: integer
          maximum: 10000
          minimum: 1
          default: 1000
        description: Rows in a JSON page.
      - in: query
        name: to
        schema:
          type: string
          format: date
        description: The last date, included.
      - in: query
        name: unit
        schema:
          type: string
          maxLength: 40
          minLength: 1
        description: 'Convert to this: $/st, €/t, EUR/t, or just st.'
      tags:
      - table
      security:
      - key: []
      responses:
        '200':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/TableRowPage'
            text/csv:
              schema:
                type: string
            application/vnd.openxmlformats-officedocument.spreadsheetml.sheet:
              schema:
                type: string
                format: binary
          description: ''
        '400':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '401':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '403':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '404':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
        '429':
          content:
            application/json:
              schema:
                $ref: '#/components/schemas/Error'
          description: ''
components:
  schemas:
    Average:
      type: object
      properties:
        code:
          type: string
        date:
          type: string
          format: date
        period:
          type: string
          description: Empty for a spot price.
        position:
          type: string
        value:
          type: string
          nullable: true
          description: Null if withdrawn.
        low:
          type: string
          nullable: true
        high:
          type: string
          nullable: true
        unit:
          type: string
        revision:
          type: integer
        status:
          type: string
          description: new, corrected or withdrawn.
        method:
          type: string
          description: The rung, the curve's label, derived or imported.
        published_at:
          type: string
          format: date-time
        published_value:
          type: string
          nullable: true
          description: With `unit` or `currency`. On a day with no exchange rate only
            `value` is null.
        published_unit:
          type: string
        final:
          type: boolean
          description: False while a day that is due in the period has no price.
      required:
      - code
      - date
      - final
      - high
      - low
      - method
      - period
      - position
      - published_at
      - revision
      - status
      - unit
      - value
    AveragePage:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Average'
        next:
          type: string
          format: uri
          nullable: true
      required:
      - next
      - results
    Calculated:
      type: object
      properties:
        value:
          type: string
          nullable: true
          description: 'Null if there is no price: see `reason`.'
        final:
          type: boolean
          description: False while a price that it needs is awaited.
        reason:
          type: string
          description: Why it has no value, or is not final.
        working:
          type: string
          description: The steps and the arithmetic, a line each.
        steps:
          type: array
          items:
            $ref: '#/components/schemas/CalculationStep'
        prices:
          type: array
          items:
            $ref: '#/components/schemas/PriceRead'
        warnings:
          type: array
          items:
            type: string
          description: Figures that deserve a second look.
      required:
      - final
      - prices
      - reason
      - steps
      - value
      - warnings
      - working
    Calculation:
      type: object
      properties:
        formula:
          type: string
          maxLength: 2000
        inputs:
          type: object
          additionalProperties:
            type: string
          description: Each series' code, by its name in the formula.
        constants:
          type: object
          additionalProperties:
            type: string
            format: decimal
          description: Each other name's value, as text or a number.
        date:
          type: string
          format: date
          description: 'The day that periods are counted from: the bill of lading''s.'
        places:
          type: integer
          maximum: 12
          minimum: 0
          default: 2
        as_of:
          type: string
          description: Read the prices as known at this ISO time.
        fallback:
          type: boolean
          default: false
          description: Where a period has no price, take the last published before
            it.
        heat_unit:
          allOf:
          - $ref: '#/components/schemas/HeatUnitEnum'
          description: |-
            That of `cv`, if it is not the index's.

            * `kcal/kg` - kcal/kg
            * `Btu/lb` - Btu/lb
      required:
      - date
      - formula
    CalculationStep:
      type: object
      properties:
        term:
          type: string
        meaning:
          type: string
        value:
          type: string
      required:
      - meaning
      - term
      - value
    Change:
      type: object
      properties:
        code:
          type: string
        date:
          type: string
          format: date
        period:
          type: string
          description: Empty for a spot price.
        position:
          type: string
        value:
          type: string
          nullable: true
          description: Null if withdrawn.
        low:
          type: string
          nullable: true
        high:
          type: string
          nullable: true
        unit:
          type: string
        revision:
          type: integer
        status:
          type: string
          description: new, corrected or withdrawn.
        method:
          type: string
          description: The rung, the curve's label, derived or imported.
        published_at:
          type: string
          format: date-time
        cursor:
          type: string
      required:
      - code
      - cursor
      - date
      - high
      - low
      - method
      - period
      - position
      - published_at
      - revision
      - status
      - unit
      - value
    ChangePage:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Change'
        next:
          type: string
          format: uri
          nullable: true
        cursor:
          type: string
          description: Send it as `after` next time.
      required:
      - cursor
      - next
      - results
    Deal:
      type: object
      properties:
        code:
          type: string
        date:
          type: string
          format: date
        delivery:
          type: string
        price:
          type: string
        unit:
          type: string
        volume:
          type: string
        volume_unit:
          type: string
        basis:
          type: string
          description: The delivery basis, such as fob or cif.
        heat:
          type: string
          description: The heat value that the price is for, if not the standard.
        buyer:
          type: string
          description: Only where both parties allow it.
        seller:
          type: string
      required:
      - basis
      - buyer
      - code
      - date
      - delivery
      - heat
      - price
      - seller
      - unit
      - volume
      - volume_unit
    DealPage:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Deal'
        next:
          type: string
          format: uri
          nullable: true
      required:
      - next
      - results
    Edition:
      type: object
      properties:
        code:
          type: string
        name:
          type: string
        date:
          type: string
          format: date
        version:
          type: integer
        issued_at:
          type: string
          format: date-time
        pdf:
          type: string
          format: uri
        csv:
          type: string
          format: uri
        xlsx:
          type: string
          format: uri
        status:
          type: string
          description: issued; withdrawn; or closed, when its files give 403.
      required:
      - code
      - csv
      - date
      - issued_at
      - name
      - pdf
      - status
      - version
      - xlsx
    EditionPage:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Edition'
        next:
          type: string
          format: uri
          nullable: true
      required:
      - next
      - results
    Error:
      type: object
      properties:
        detail:
          type: string
      required:
      - detail
    Explanation:
      type: object
      properties:
        code:
          type: string
        date:
          type: string
          format: date
        period:
          type: string
          description: Empty for a spot price.
        position:
          type: string
        value:
          type: string
          nullable: true
          description: Null if withdrawn.
        low:
          type: string
          nullable: true
        high:
          type: string
          nullable: true
        unit:
          type: string
        revision:
          type: integer
        status:
          type: string
          description: new, corrected, withdrawn or not-assessed.
        method:
          type: string
          description: The rung, the curve's label, derived or imported.
        published_at:
          type: string
          format: date-time
        explanation:
          type: string
        weights:
          type: object
          additionalProperties:
            type: string
        deals:
          type: object
          additionalProperties: {}
          nullable: true
        judgement_basis:
          type: string
        carried:
          type: array
          items:
            type: object
            additionalProperties:
              type: string
          description: 'Each late outside value whose last one stood in: its `code`,
            and that one''s `date`.'
        lacked:
          type: array
          items:
            type: object
            additionalProperties:
              type: string
          description: The `code` and `date` of each price that it was made without.
        formula:
          type: string
          description: Empty unless it is derived, and you may see all of its inputs.
        methodology_from:
          type: string
          format: date
          nullable: true
        revisions:
          type: array
          items:
            $ref: '#/components/schemas/Revision'
      required:
      - carried
      - code
      - date
      - deals
      - explanation
      - formula
      - high
      - judgement_basis
      - lacked
      - low
      - method
      - methodology_from
      - period
      - position
      - published_at
      - revision
      - revisions
      - status
      - unit
      - value
      - weights
    ExplanationPage:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Explanation'
        next:
          type: string
          format: uri
          nullable: true
      required:
      - next
      - results
    HeatUnitEnum:
      enum:
      - kcal/kg
      - Btu/lb
      type: string
      description: |-
        * `kcal/kg` - kcal/kg
        * `Btu/lb` - Btu/lb
    Latest:
      type: object
      properties:
        code:
          type: string
        date:
          type: string
          format: date
        period:
          type: string
          description: Empty for a spot price.
        position:
          type: string
        value:
          type: string
          nullable: true
          description: Null if withdrawn.
        low:
          type: string
          nullable: true
        high:
          type: string
          nullable: true
        unit:
          type: string
        revision:
          type: integer
        status:
          type: string
          description: new, corrected or withdrawn.
        method:
          type: string
          description: The rung, the curve's label, derived or imported.
        published_at:
          type: string
          format: date-time
        published_value:
          type: string
          nullable: true
          description: With `unit` or `currency`. On a day with no exchange rate only
            `value` is null.
        published_unit:
          type: string
        change:
          type: string
          nullable: true
          description: Against the same contract's last price.
        ended:
          type: boolean
          description: The series' last day has passed, so no newer price will come.
        ends_on:
          type: string
          format: date
          nullable: true
      required:
      - change
      - code
      - date
      - ended
      - ends_on
      - high
      - low
      - method
      - period
      - position
      - published_at
      - revision
      - status
      - unit
      - value
    LatestPage:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Latest'
        next:
          type: string
          format: uri
          nullable: true
      required:
      - next
      - results
    Notice:
      type: object
      properties:
        id:
          type: integer
          description: Negative for a day not assessed.
        kind:
          type: string
        title:
          type: string
        body:
          type: string
        published_at:
          type: string
          format: date-time
        prices:
          type: array
          items:
            $ref: '#/components/schemas/RevisedPrice'
          description: 'For a correction: the revised prices that you may see.'
        code:
          type: string
          nullable: true
          description: 'For a day not assessed: the series.'
        date:
          type: string
          format: date
          nullable: true
          description: 'For a day not assessed: the day.'
      required:
      - body
      - code
      - date
      - id
      - kind
      - prices
      - published_at
      - title
    NoticePage:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Notice'
        next:
          type: string
          format: uri
          nullable: true
      required:
      - next
      - results
    Occasion:
      type: object
      properties:
        date:
          type: string
          format: date
        kind:
          type: string
          description: close, roll or holiday.
        title:
          type: string
        at:
          type: string
          format: date-time
          nullable: true
        codes:
          type: array
          items:
            type: string
      required:
      - at
      - codes
      - date
      - kind
      - title
    OccasionPage:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Occasion'
        next:
          type: string
          format: uri
          nullable: true
      required:
      - next
      - results
    Price:
      type: object
      properties:
        code:
          type: string
        date:
          type: string
          format: date
        period:
          type: string
          description: Empty for a spot price.
        position:
          type: string
        value:
          type: string
          nullable: true
          description: Null if withdrawn.
        low:
          type: string
          nullable: true
        high:
          type: string
          nullable: true
        unit:
          type: string
        revision:
          type: integer
        status:
          type: string
          description: new, corrected or withdrawn.
        method:
          type: string
          description: The rung, the curve's label, derived or imported.
        published_at:
          type: string
          format: date-time
        published_value:
          type: string
          nullable: true
          description: With `unit` or `currency`. On a day with no exchange rate only
            `value` is null.
        published_unit:
          type: string
      required:
      - code
      - date
      - high
      - low
      - method
      - period
      - position
      - published_at
      - revision
      - status
      - unit
      - value
    PricePage:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Price'
        next:
          type: string
          format: uri
          nullable: true
      required:
      - next
      - results
    PriceRead:
      type: object
      properties:
        code:
          type: string
        date:
          type: string
          format: date
        period:
          type: string
        revision:
          type: integer
        value:
          type: string
        unit:
          type: string
      required:
      - code
      - date
      - period
      - revision
      - unit
      - value
    Proof:
      type: object
      properties:
        leaf:
          type: string
          description: 'JSON text: the price row''s fields, and a salt.'
        index:
          type: integer
        path:
          type: array
          items:
            type: string
          description: Hashes, in base64.
        checkpoint:
          type: string
          description: A signed note.
      required:
      - checkpoint
      - index
      - leaf
      - path
    Receipt:
      type: object
      properties:
        receipt:
          type: integer
        kind:
          type: string
        reference:
          type: string
        market:
          type: string
        delivery:
          type: string
        price:
          type: string
          nullable: true
        received_at:
          type: string
          format: date-time
          description: The server's time.
      required:
      - delivery
      - kind
      - market
      - price
      - receipt
      - received_at
      - reference
    ReceiptPage:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Receipt'
        next:
          type: string
          format: uri
          nullable: true
      required:
      - next
      - results
    RevisedPrice:
      type: object
      properties:
        code:
          type: string
        date:
          type: string
          format: date
        period:
          type: string
          description: Empty for a spot price.
        position:
          type: string
        value:
          type: string
          nullable: true
          description: Null if withdrawn.
        low:
          type: string
          nullable: true
        high:
          type: string
          nullable: true
        unit:
          type: string
        revision:
          type: integer
        status:
          type: string
          description: new, corrected or withdrawn.
        method:
          type: string
          description: The rung, the curve's label, derived or imported.
        published_at:
          type: string
          format: date-time
        was:
          type: string
          nullable: true
          description: Its value before, if it had one.
      required:
      - code
      - date
      - high
      - low
      - method
      - period
      - position
      - published_at
      - revision
      - status
      - unit
      - value
      - was
    Revision:
      type: object
      properties:
        code:
          type: string
        date:
          type: string
          format: date
        period:
          type: string
          description: Empty for a spot price.
        position:
          type: string
        value:
          type: string
          nullable: true
          description: Null if withdrawn.
        low:
          type: string
          nullable: true
        high:
          type: string
          nullable: true
        unit:
          type: string
        revision:
          type: integer
        status:
          type: string
          description: new, corrected or withdrawn.
        method:
          type: string
          description: The rung, the curve's label, derived or imported.
        published_at:
          type: string
          format: date-time
        cause:
          type: string
      required:
      - cause
      - code
      - date
      - high
      - low
      - method
      - period
      - position
      - published_at
      - revision
      - status
      - unit
      - value
    Series:
      type: object
      properties:
        code:
          type: string
        name:
          type: string
        kind:
          type: string
        group:
          type: string
        unit:
          type: string
        places:
          type: integer
        notes:
          type: string
        ended:
          type: boolean
        ends_on:
          type: string
          format: date
          nullable: true
        specification:
          type: object
          additionalProperties:
            type: string
          description: That of the version in force.
        versions:
          type: array
          items:
            $ref: '#/components/schemas/Version'
      required:
      - code
      - ended
      - ends_on
      - group
      - kind
      - name
      - notes
      - places
      - specification
      - unit
      - versions
    SeriesPage:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Series'
        next:
          type: string
          format: uri
          nullable: true
      required:
      - next
      - results
    StateEnum:
      enum:
      - published
      - partial
      - awaited
      - not-assessed
      type: string
      description: |-
        * `published` - published
        * `partial` - partial
        * `awaited` - awaited
        * `not-assessed` - not-assessed
    Status:
      type: object
      properties:
        code:
          type: string
        date:
          type: string
          format: date
        state:
          $ref: '#/components/schemas/StateEnum'
        reason:
          type: string
          description: Why it is not wholly published.
        lacks:
          type: array
          items:
            type: string
          description: A strip's contracts that have no price.
        final:
          type: boolean
          description: Nothing more is to come, short of a correction.
        due_at:
          type: string
          format: date-time
          description: That day's close.
        late:
          type: boolean
          description: Its close has passed, and more is to come.
        next_due:
          type: string
          format: date
          nullable: true
          description: Its next day; null if it ends first.
      required:
      - code
      - date
      - due_at
      - final
      - lacks
      - late
      - next_due
      - reason
      - state
    StatusPage:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/Status'
        next:
          type: string
          format: uri
          nullable: true
      required:
      - next
      - results
    Submission:
      type: object
      properties:
        deals:
          type: array
          items:
            type: object
            additionalProperties:
              type: string
              nullable: true
          description: Each with reference, market, traded_at, price, volume and delivery.
        quotes:
          type: array
          items:
            type: object
            additionalProperties:
              type: string
              nullable: true
          description: Each with reference, market, quoted_at, side, price and delivery.
        marks:
          type: array
          items:
            type: object
            additionalProperties:
              type: string
              nullable: true
          description: Each with reference, market, given_at, price and, for a strip,
            delivery.
    TableRow:
      type: object
      properties:
        date:
          type: string
          format: date
          description: For an average, the period's first day.
        values:
          type: object
          additionalProperties:
            type: string
            nullable: true
          description: By code. Null where there is no price.
        units:
          type: object
          additionalProperties:
            type: string
        not_final:
          type: array
          items:
            type: string
          description: The averages that may still change.
      required:
      - date
      - not_final
      - units
      - values
    TableRowPage:
      type: object
      properties:
        results:
          type: array
          items:
            $ref: '#/components/schemas/TableRow'
        next:
          type: string
          format: uri
          nullable: true
      required:
      - next
      - results
    Version:
      type: object
      properties:
        valid_from:
          type: string
          format: date
        valid_to:
          type: string
          format: date
          nullable: true
        method:
          type: string
        frequency:
          type: string
        specification:
          type: object
          additionalProperties:
            type: string
      required:
      - frequency
      - method
      - specification
      - valid_from
      - valid_to
  securitySchemes:
    key:
      type: http
      scheme: bearer
