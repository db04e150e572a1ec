---
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  annotations:
    controller-gen.kubebuilder.io/version: v0.23.0
  name: soilfields.soilfield.dev
spec:
  group: soilfield.dev
  names:
    kind: SoilField
    listKind: SoilFieldList
    plural: soilfields
    shortNames:
    - sf
    singular: soilfield
  scope: Namespaced
  versions:
  - additionalPrinterColumns:
    - jsonPath: .status.conditions[?(@.type=="Ready")].status
      name: Ready
      type: string
    - jsonPath: .status.conditions[?(@.type=="Converged")].status
      name: Converged
      type: string
    - description: The top layer's saturated moisture, in m³/m³
      jsonPath: .status.brief.thetaS
      name: Theta-S
      type: number
    - description: The top layer's residual moisture, in m³/m³
      jsonPath: .status.brief.thetaR
      name: Theta-R
      type: number
    - description: The top layer's van Genuchten alpha, in 1/m
      jsonPath: .status.brief.alphaPerMeter
      name: Alpha
      type: number
    - description: The top layer's van Genuchten n
      jsonPath: .status.brief.shapeN
      name: "N"
      type: number
    - description: The top layer's saturated conductivity, in m/s
      jsonPath: .status.brief.kSatMetersPerSecond
      name: K-Sat
      type: number
    - description: The time that the estimate is for
      jsonPath: .status.estimateTime
      name: Estimate
      type: date
    - jsonPath: .status.conditions[?(@.type=="Fresh")].status
      name: Fresh
      type: string
    - jsonPath: .status.brief.advice
      name: Advice
      type: string
    - jsonPath: .status.pods
      name: Pods
      priority: 1
      type: string
    - jsonPath: .status.simulated
      name: Simulated
      priority: 1
      type: boolean
    - jsonPath: .metadata.creationTimestamp
      name: Age
      priority: 1
      type: date
    - jsonPath: .status.conditions[?(@.type=="Ready")].message
      name: Status
      priority: 1
      type: string
    name: v1alpha1
    schema:
      openAPIV3Schema:
        description: |-
          SoilField is one soil column with its sensors. The operator runs an estimator pod for each
          sensor node, and reports the soil's parameters and its moisture at every depth.
        properties:
          apiVersion:
            description: |-
              APIVersion defines the versioned schema of this representation of an object.
              Servers should convert recognized schemas to the latest internal value, and
              may reject unrecognized values.
              More info: https://git.k8s.io/community/contributors/devel/sig-architecture/api-conventions.md#resources
            type: string
          kind:
            description: |-
              Kind is a string value representing the REST resource this object represents.
              Servers may infer this from the endpoint the client submits requests to.
              Cannot be updated.
              In CamelCase.
              More info: https://git.k8s.io/community/contributors/devel/sig-architecture/api-conventions.md#types-kinds
            type: string
          metadata:
            type: object
          spec:
            description: Spec describes the soil, its sensors and how their readings
              arrive.
            properties:
              advice:
                description: Advice sets the levels that irrigation advice works to.
                  By default they come from the learnt soil.
                properties:
                  depletion:
                    description: |-
                      Depletion is the share of the water between the full level and the wilting
                      point that the crop may use before irrigation is due (0.5, not 50).
                      Default: half, or less where the learnt soil would stress the crop sooner.
                    type: number
                    x-kubernetes-validations:
                    - message: must be from 0.05 to 0.95 as a share, not percent
                      rule: self >= 0.05 && self <= 0.95
                  fullMoisture:
                    description: |-
                      FullMoisture is the root zone's mean moisture when it is full, in m³/m³
                      (0.3, not 30). Default: the learnt field capacity.
                    type: number
                    x-kubernetes-validations:
                    - message: must be from 0.01 to 1 m³/m³, not percent
                      rule: self >= 0.01 && self <= 1.0
                  refillMoisture:
                    description: |-
                      RefillMoisture is the root zone's mean moisture at which to irrigate, in
                      m³/m³. Default: as set by depletion.
                    type: number
                    x-kubernetes-validations:
                    - message: must be from 0.01 to 1 m³/m³, not percent
                      rule: self >= 0.01 && self <= 1.0
                type: object
                x-kubernetes-validations:
                - message: refillMoisture must be below fullMoisture
                  rule: '!has(self.fullMoisture) || !has(self.refillMoisture) || self.refillMoisture
                    < self.fullMoisture'
                - message: 'depletion and refillMoisture both set the refill level:
                    give one'
                  rule: '!has(self.depletion) || !has(self.refillMoisture)'
              crop:
                description: Crop is what grows on the field. Without it, the soil
                  is bare.
                properties:
                  coefficient:
                    description: Coefficient is the crop's potential evapotranspiration
                      over the reference's (Kc). Default 1.
                    maximum: 2
                    minimum: 0
                    type: number
                  cover:
                    description: |-
                      Cover is the share of potential evapotranspiration that is transpiration, from 0 to 1.
                      The rest evaporates from the soil. Default 0.8.
                    maximum: 1
                    minimum: 0
                    type: number
                  name:
                    description: |-
                      Name gives the crop FAO-56's stages, roots and allowed depletion. A rootDepthMeters, coefficient
                      or cover beside it is that of the full-grown crop.
                    enum:
                    - Alfalfa
                    - Almond
                    - Apple
                    - Apricot
                    - Artichoke
                    - Asparagus
                    - Avocado
                    - Banana
                    - Barley
                    - Beetroot
                    - BellPepper
                    - Broccoli
                    - Cabbage
                    - Cacao
                    - Cantaloupe
                    - Carrot
                    - Cauliflower
                    - Celery
                    - Cherry
                    - Citrus
                    - Coffee
                    - CoolSeasonTurf
                    - Corn
                    - Cotton
                    - Cowpea
                    - Cucumber
                    - DatePalm
                    - DryBean
                    - Eggplant
                    - FabaBean
                    - Flax
                    - GreenBean
                    - Hops
                    - Lentil
                    - Lettuce
                    - Maize
                    - Melon
                    - Millet
                    - Oats
                    - Olive
                    - Onion
                    - Pasture
                    - Pea
                    - Peach
                    - Peanut
                    - Pear
                    - Pistachio
                    - Potato
                    - Pumpkin
                    - Radish
                    - Safflower
                    - Sesame
                    - Sorghum
                    - Soybean
                    - Spinach
                    - SpringWheat
                    - SugarBeet
                    - Sugarcane
                    - Sunflower
                    - SweetCorn
                    - SweetPotato
                    - TableGrape
                    - Tea
                    - Tomato
                    - Walnut
                    - WarmSeasonTurf
                    - Watermelon
                    - WineGrape
                    - WinterWheat
                    - Zucchini
                    type: string
                  planted:
                    description: |-
                      Planted is the day of sowing or planting, or on which a tree or vine comes into leaf, such as
                      "2025-05-08". Without it, a named crop is full-grown all year.
                    maxLength: 20
                    pattern: ^(19|20|21)[0-9]{2}-[0-9]{2}-[0-9]{2}(T00:00:00Z)?$
                    title: a day of the calendar, such as 2025-05-01
                    type: string
                    x-kubernetes-validations:
                    - message: must be a day of the calendar, such as 2025-05-08
                      rule: timestamp(self.substring(0, 10) + 'T00:00:00Z') > timestamp('1899-01-01T00:00:00Z')
                  rootDepthMeters:
                    description: RootDepthMeters is the depth that roots reach, in
                      metres.
                    maximum: 20
                    minimum: 0.01
                    type: number
                    x-kubernetes-validations:
                    - message: must be from 0.01 to 20 metres, not centimetres
                      rule: self >= 0.01 && self <= 20.0
                  roots:
                    description: Roots is Tapered, the default, where root density
                      falls with depth, or Uniform.
                    enum:
                    - Tapered
                    - Uniform
                    type: string
                  seasonDays:
                    description: |-
                      SeasonDays is the time from planted to the harvest or the fall of the leaves. The stages
                      stretch to fit. Default: the named crop's usual season.
                    format: int32
                    maximum: 360
                    minimum: 20
                    type: integer
                  stages:
                    description: |-
                      Stages give the crop on up to 64 dates, in order. Values are linear between stages and constant
                      before the first and after the last. What a stage leaves out is the crop's own value.
                    items:
                      description: CropStage is the crop on one date.
                      properties:
                        coefficient:
                          description: Coefficient is the crop's potential evapotranspiration
                            over the reference's (Kc). Default 1.
                          maximum: 2
                          minimum: 0
                          type: number
                        cover:
                          description: |-
                            Cover is the share of potential evapotranspiration that is transpiration, from 0 to 1.
                            The rest evaporates from the soil. Default 0.8.
                          maximum: 1
                          minimum: 0
                          type: number
                        date:
                          description: Date is a day in the field's time zone, such
                            as 2025-05-01.
                          maxLength: 20
                          pattern: ^(19|20|21)[0-9]{2}-[0-9]{2}-[0-9]{2}(T00:00:00Z)?$
                          title: a day of the calendar, such as 2025-05-01
                          type: string
                        rootDepthMeters:
                          description: RootDepthMeters is the depth that roots reach,
                            in metres.
                          maximum: 20
                          minimum: 0.01
                          type: number
                          x-kubernetes-validations:
                          - message: must be from 0.01 to 20 metres, not centimetres
                            rule: self >= 0.01 && self <= 20.0
                      required:
                      - date
                      type: object
                    maxItems: 64
                    type: array
                    x-kubernetes-list-type: atomic
                    x-kubernetes-validations:
                    - message: dates must be days of the calendar, in order
                      rule: self.map(s, timestamp(s.date.substring(0, 10) + 'T00:00:00Z')).isSorted()
                type: object
                x-kubernetes-validations:
                - fieldPath: .planted
                  message: 'dates the stages of a named crop: give name, and no stages'
                  rule: '!has(self.planted) || has(self.name) && !has(self.stages)'
                - fieldPath: .seasonDays
                  message: counts from planted, so give that too
                  rule: '!has(self.seasonDays) || has(self.planted)'
                - fieldPath: .rootDepthMeters
                  message: is required, unless the crop has a name or every stage
                    has one
                  rule: has(self.name) || has(self.rootDepthMeters) || has(self.stages)
                    && self.stages.size() > 0 && self.stages.all(s, has(s.rootDepthMeters))
              files:
                description: Files settles what is ambiguous in files of readings.
                properties:
                  dateOrder:
                    description: |-
                      DateOrder says how to read a date such as 01/02/2025: DayFirst, MonthFirst, or YearFirst for
                      25/02/01. Default: the order that the file's own dates prove; a file that proves none is refused.
                    enum:
                    - DayFirst
                    - MonthFirst
                    - YearFirst
                    type: string
                  decimalMark:
                    description: |-
                      DecimalMark says how to read a number such as 1,234 in a file whose other numbers prove no
                      mark: Point or Comma. Default: such a file is refused, unless semicolons part its cells.
                    enum:
                    - Point
                    - Comma
                    type: string
                  timeColumn:
                    description: |-
                      TimeColumn names the column that holds the time of a row.
                      Default: the first that is named like a time and holds one.
                    maxLength: 256
                    type: string
                  utcOffset:
                    description: |-
                      UTCOffset is the fixed offset of a logger's clock that ignores summer time, such as "-06:00".
                      It applies to times in files that name no zone. Default: they are in spec.timeZone.
                    maxLength: 6
                    pattern: ^[+-](0[0-9]|1[0-4]):[0-5][0-9]$
                    title: an offset from UTC, such as -06:00
                    type: string
                type: object
              ingest:
                description: Ingest sets the token for HTTP, and how long the field
                  waits for readings.
                properties:
                  freshFor:
                    description: |-
                      FreshFor is the age past which an estimate is no longer Fresh, from 1m to 2160h.
                      The default is 3h, or three steps if that is longer.
                    maxLength: 21
                    minLength: 2
                    pattern: ^([0-9]{1,6}h)?([0-9]{1,6}m)?([0-9]{1,6}s)?$
                    title: whole hours, minutes and seconds, such as 90s, 20m or 1h30m
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 1m to 2160h
                      rule: duration(self) >= duration('1m') && duration(self) <=
                        duration('2160h')
                  stepWait:
                    description: |-
                      StepWait is how long, on the wall clock, a step waits for the other sensors once one has passed it,
                      from 1s to 48h. A reading that comes later is still used, by recomputing. Default 30s.
                    maxLength: 21
                    minLength: 2
                    pattern: ^([0-9]{1,6}h)?([0-9]{1,6}m)?([0-9]{1,6}s)?$
                    title: whole hours, minutes and seconds, such as 90s, 20m or 1h30m
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 1s to 48h
                      rule: duration(self) >= duration('1s') && duration(self) <=
                        duration('48h')
                  tokenSecretName:
                    description: |-
                      TokenSecretName names a Secret whose key "token", of 16 characters or more, guards ingest and export.
                      It must carry the label soilfield.dev/secret-for=ingest. By default the operator makes a token.
                      Either way, the token is in the Secret <field>-ingest.
                    maxLength: 253
                    pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                    title: the name of a Kubernetes object
                    type: string
                type: object
              irrigationSystem:
                description: IrrigationSystem describes the equipment, so that the
                  advice comes with a plan that it can follow.
                properties:
                  areaHectares:
                    description: |-
                      AreaHectares is the area that one run waters. An acre is 0.4047 hectares, and 100 m² are 0.01.
                      Without it, the plan gives no volumes.
                    type: number
                    x-kubernetes-validations:
                    - message: must be from 0.00001 to 10000 hectares
                      rule: self >= 0.00001 && self <= 10000.0
                  days:
                    description: 'Days are the days of the week on which a run may
                      start. Default: all.'
                    items:
                      description: Weekday is a day of the week.
                      enum:
                      - Mon
                      - Tue
                      - Wed
                      - Thu
                      - Fri
                      - Sat
                      - Sun
                      type: string
                    maxItems: 7
                    type: array
                    x-kubernetes-list-type: atomic
                  efficiency:
                    description: |-
                      Efficiency is the share of the applied water that reaches the soil. It holds for the plan, and
                      for logged and scheduled irrigation too. Default: 1.
                    type: number
                    x-kubernetes-validations:
                    - message: must be from 0.2 to 1 as a share, not percent
                      rule: self >= 0.2 && self <= 1.0
                  flowLitersPerMinute:
                    description: FlowLitersPerMinute is the system's flow, in place
                      of rateMmPerHour. A US gallon is 3.785 litres.
                    type: number
                    x-kubernetes-validations:
                    - message: must be from 0.01 to 1000000 litres a minute
                      rule: self >= 0.01 && self <= 1000000.0
                  maxDoseMm:
                    description: 'MaxDoseMm is the most that one run applies. Default:
                      50, or what the system applies in a day if that is less.'
                    type: number
                    x-kubernetes-validations:
                    - message: must be from 0.5 to 500 millimetres
                      rule: self >= 0.5 && self <= 500.0
                  minDoseMm:
                    description: 'MinDoseMm is the least depth that is worth a run.
                      Default: 2.'
                    type: number
                    x-kubernetes-validations:
                    - message: must be from 0 to 500 millimetres
                      rule: self >= 0.0 && self <= 500.0
                  minInterval:
                    description: |-
                      MinInterval is the least time from the start of one run to that of the next, up to 720h.
                      Default: there is at most one run a day.
                    maxLength: 21
                    minLength: 2
                    pattern: ^([0-9]{1,6}h)?([0-9]{1,6}m)?([0-9]{1,6}s)?$
                    title: whole hours, minutes and seconds, such as 90s, 20m or 1h30m
                    type: string
                    x-kubernetes-validations:
                    - message: must be at most 720h
                      rule: duration(self) <= duration('720h')
                  rateMmPerHour:
                    description: RateMmPerHour is the depth that the system applies
                      in an hour. Without it or a flow, the plan gives no minutes.
                    type: number
                    x-kubernetes-validations:
                    - message: must be from 0.01 to 500 millimetres an hour
                      rule: self >= 0.01 && self <= 500.0
                  start:
                    description: 'Start is the time of day at which runs start, in
                      spec.timeZone. Quote it in YAML. Default: "05:00".'
                    maxLength: 5
                    pattern: ^([01][0-9]|2[0-3]):[0-5][0-9]$
                    title: a time of day, such as 06:00
                    type: string
                  wettedFraction:
                    description: |-
                      WettedFraction is the share of the area that drip lines wet. The soil column then stands for
                      the wetted strip, where the sensors must be. Default: 1.
                    type: number
                    x-kubernetes-validations:
                    - message: must be from 0.1 to 1 as a share, not percent
                      rule: self >= 0.1 && self <= 1.0
                type: object
                x-kubernetes-validations:
                - message: 'rateMmPerHour and flowLitersPerMinute both set the rate:
                    give one'
                  rule: '!has(self.rateMmPerHour) || !has(self.flowLitersPerMinute)'
                - fieldPath: .areaHectares
                  message: is required with flowLitersPerMinute
                  rule: '!has(self.flowLitersPerMinute) || has(self.areaHectares)'
                - message: minDoseMm must not be above maxDoseMm
                  rule: '!has(self.minDoseMm) || !has(self.maxDoseMm) || self.minDoseMm
                    <= self.maxDoseMm'
              location:
                description: Coordinates say where the field lies. Weather needs them.
                properties:
                  elevationMeters:
                    description: 'ElevationMeters is the height above the sea, in
                      metres. Default: 0.'
                    type: number
                    x-kubernetes-validations:
                    - message: must be from -450 to 5500 metres, not feet
                      rule: self >= -450.0 && self <= 5500.0
                  latitude:
                    description: Latitude is in degrees, and negative south of the
                      equator.
                    maximum: 90
                    minimum: -90
                    type: number
                  longitude:
                    description: Longitude is in degrees, and negative west of Greenwich.
                    maximum: 180
                    minimum: -180
                    type: number
                required:
                - latitude
                - longitude
                type: object
              mqtt:
                description: MQTT subscribes the field to a broker. Readings are also
                  always taken over HTTP.
                properties:
                  protocol:
                    description: 'Protocol is the version of MQTT: v3.1.1, which every
                      broker speaks, or v5. Default: v3.1.1.'
                    enum:
                    - v3.1.1
                    - v5
                    type: string
                  publish:
                    description: Publish sends the field's advice to the broker.
                    properties:
                      homeAssistant:
                        description: HomeAssistant also announces the field and its
                          sensors by Home Assistant's MQTT discovery. Default false.
                        type: boolean
                      topic:
                        description: Topic is where the message goes, such as farm/north/advice.
                          Each field needs its own.
                        maxLength: 256
                        pattern: ^[^$+#\x00-\x1f][^+#\x00-\x1f]*$
                        title: 'a topic with no + or #, which does not start with
                          $'
                        type: string
                    required:
                    - topic
                    type: object
                  secretName:
                    description: |-
                      SecretName names a Secret in the field's namespace that carries the label
                      soilfield.dev/secret-for: mqtt. Each of its keys is optional: username and password; ca.crt,
                      to trust in place of the public roots; and tls.crt with tls.key, a client certificate.
                    maxLength: 253
                    pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                    title: the name of a Kubernetes object
                    type: string
                  topics:
                    description: Topics are the topic filters to subscribe to, such
                      as "application/+/device/+/event/up".
                    items:
                      maxLength: 256
                      minLength: 1
                      pattern: ^(([^/+#]*|\+)/)*([^/+#]*|\+|#)$
                      type: string
                    maxItems: 64
                    minItems: 1
                    title: 'a topic filter, in which + fills one level and # the last'
                    type: array
                    x-kubernetes-list-type: atomic
                  url:
                    description: |-
                      URL is the broker's address: mqtts://host:8883 with TLS or mqtt://host:1883 without, or
                      wss:// and ws:// for WebSockets. Credentials go in the Secret.
                    maxLength: 512
                    pattern: ^(mqtts?|wss?)://[^/@?#\s]+(/[^\s]*)?$
                    title: an mqtts://, mqtt://, wss:// or ws:// address with no credentials
                      in it
                    type: string
                required:
                - url
                type: object
                x-kubernetes-validations:
                - fieldPath: .topics
                  message: is required, unless the field only publishes
                  rule: has(self.topics) || has(self.publish)
              networkPolicy:
                description: NetworkPolicy, if present, limits who may connect to
                  the field's pods.
                properties:
                  ingestFrom:
                    description: IngestFrom lists who may send readings and fetch
                      exports. By default, anyone may who has the token.
                    items:
                      description: NetworkPeer is a set of pods, or a range of addresses.
                        With nothing set, it is every pod in the field's namespace.
                      properties:
                        cidr:
                          description: CIDR is a range of addresses, such as 192.0.2.0/24.
                            Host bits are ignored.
                          format: cidr
                          maxLength: 43
                          type: string
                          x-kubernetes-validations:
                          - message: must be a range of addresses, such as 192.0.2.0/24
                            rule: self.contains('/') && !self.matches('(^|[.])0[0-9]+[./]|/0[0-9]|^::[fF]{4}:.*[.]')
                        namespaceLabels:
                          additionalProperties:
                            description: LabelValue is the value of a label.
                            maxLength: 63
                            pattern: ^([A-Za-z0-9]([-A-Za-z0-9_.]*[A-Za-z0-9])?)?$
                            title: letters and digits, with -, _ or . between them
                            type: string
                          description: 'NamespaceLabels select namespaces, such as
                            kubernetes.io/metadata.name: chirpstack. The default is
                            the field''s namespace.'
                          maxProperties: 32
                          minProperties: 1
                          type: object
                          x-kubernetes-validations:
                          - message: keys must be label keys, such as example.com/farm
                            rule: self.all(k, k.matches('^([a-z0-9][-a-z0-9.]*/)?[A-Za-z0-9]([-A-Za-z0-9_.]{0,61}[A-Za-z0-9])?$'))
                        podLabels:
                          additionalProperties:
                            description: LabelValue is the value of a label.
                            maxLength: 63
                            pattern: ^([A-Za-z0-9]([-A-Za-z0-9_.]*[A-Za-z0-9])?)?$
                            title: letters and digits, with -, _ or . between them
                            type: string
                          description: PodLabels select pods in those namespaces.
                            The default is all of them.
                          maxProperties: 32
                          minProperties: 1
                          type: object
                          x-kubernetes-validations:
                          - message: keys must be label keys, such as example.com/farm
                            rule: self.all(k, k.matches('^([a-z0-9][-a-z0-9.]*/)?[A-Za-z0-9]([-A-Za-z0-9_.]{0,61}[A-Za-z0-9])?$'))
                      type: object
                      x-kubernetes-validations:
                      - fieldPath: .cidr
                        message: excludes namespaceLabels and podLabels
                        rule: '!has(self.cidr) || !has(self.namespaceLabels) && !has(self.podLabels)'
                    maxItems: 16
                    type: array
                    x-kubernetes-list-type: atomic
                  metricsFrom:
                    description: MetricsFrom lists who may scrape metrics. By default,
                      anyone may.
                    items:
                      description: NetworkPeer is a set of pods, or a range of addresses.
                        With nothing set, it is every pod in the field's namespace.
                      properties:
                        cidr:
                          description: CIDR is a range of addresses, such as 192.0.2.0/24.
                            Host bits are ignored.
                          format: cidr
                          maxLength: 43
                          type: string
                          x-kubernetes-validations:
                          - message: must be a range of addresses, such as 192.0.2.0/24
                            rule: self.contains('/') && !self.matches('(^|[.])0[0-9]+[./]|/0[0-9]|^::[fF]{4}:.*[.]')
                        namespaceLabels:
                          additionalProperties:
                            description: LabelValue is the value of a label.
                            maxLength: 63
                            pattern: ^([A-Za-z0-9]([-A-Za-z0-9_.]*[A-Za-z0-9])?)?$
                            title: letters and digits, with -, _ or . between them
                            type: string
                          description: 'NamespaceLabels select namespaces, such as
                            kubernetes.io/metadata.name: chirpstack. The default is
                            the field''s namespace.'
                          maxProperties: 32
                          minProperties: 1
                          type: object
                          x-kubernetes-validations:
                          - message: keys must be label keys, such as example.com/farm
                            rule: self.all(k, k.matches('^([a-z0-9][-a-z0-9.]*/)?[A-Za-z0-9]([-A-Za-z0-9_.]{0,61}[A-Za-z0-9])?$'))
                        podLabels:
                          additionalProperties:
                            description: LabelValue is the value of a label.
                            maxLength: 63
                            pattern: ^([A-Za-z0-9]([-A-Za-z0-9_.]*[A-Za-z0-9])?)?$
                            title: letters and digits, with -, _ or . between them
                            type: string
                          description: PodLabels select pods in those namespaces.
                            The default is all of them.
                          maxProperties: 32
                          minProperties: 1
                          type: object
                          x-kubernetes-validations:
                          - message: keys must be label keys, such as example.com/farm
                            rule: self.all(k, k.matches('^([a-z0-9][-a-z0-9.]*/)?[A-Za-z0-9]([-A-Za-z0-9_.]{0,61}[A-Za-z0-9])?$'))
                      type: object
                      x-kubernetes-validations:
                      - fieldPath: .cidr
                        message: excludes namespaceLabels and podLabels
                        rule: '!has(self.cidr) || !has(self.namespaceLabels) && !has(self.podLabels)'
                    maxItems: 16
                    type: array
                    x-kubernetes-list-type: atomic
                type: object
              pods:
                description: Pods sets the spares, resources, placement and labels
                  of the estimator pods.
                properties:
                  affinity:
                    description: Affinity constrains where the pods run. Unless it
                      has a podAntiAffinity, a field's pods prefer different nodes.
                    properties:
                      nodeAffinity:
                        description: Describes node affinity scheduling rules for
                          the pod.
                        properties:
                          preferredDuringSchedulingIgnoredDuringExecution:
                            description: |-
                              The scheduler will prefer to schedule pods to nodes that satisfy
                              the affinity expressions specified by this field, but it may choose
                              a node that violates one or more of the expressions. The node that is
                              most preferred is the one with the greatest sum of weights, i.e.
                              for each node that meets all of the scheduling requirements (resource
                              request, requiredDuringScheduling affinity expressions, etc.),
                              compute a sum by iterating through the elements of this field and adding
                              "weight" to the sum if the node matches the corresponding matchExpressions; the
                              node(s) with the highest sum are the most preferred.
                            items:
                              description: |-
                                An empty preferred scheduling term matches all objects with implicit weight 0
                                (i.e. it's a no-op). A null preferred scheduling term matches no objects (i.e. is also a no-op).
                              properties:
                                preference:
                                  description: A node selector term, associated with
                                    the corresponding weight.
                                  properties:
                                    matchExpressions:
                                      description: A list of node selector requirements
                                        by node's labels.
                                      items:
                                        description: |-
                                          A node selector requirement is a selector that contains values, a key, and an operator
                                          that relates the key and values.
                                        properties:
                                          key:
                                            minLength: 1
                                            description: The label key that the selector
                                              applies to.
                                            type: string
                                          operator:
                                            description: |-
                                              Represents a key's relationship to a set of values.
                                              Valid operators are In, NotIn, Exists, DoesNotExist. Gt, and Lt.
                                            type: string
                                          values:
                                            description: |-
                                              An array of string values. If the operator is In or NotIn,
                                              the values array must be non-empty. If the operator is Exists or DoesNotExist,
                                              the values array must be empty. If the operator is Gt or Lt, the values
                                              array must have a single element, which will be interpreted as an integer.
                                              This array is replaced during a strategic merge patch.
                                            items:
                                              type: string
                                            type: array
                                            x-kubernetes-list-type: atomic
                                        required:
                                        - key
                                        - operator
                                        type: object
                                      type: array
                                      x-kubernetes-list-type: atomic
                                    matchFields:
                                      description: A list of node selector requirements
                                        by node's fields.
                                      items:
                                        description: |-
                                          A node selector requirement is a selector that contains values, a key, and an operator
                                          that relates the key and values.
                                        properties:
                                          key:
                                            minLength: 1
                                            description: The label key that the selector
                                              applies to.
                                            type: string
                                          operator:
                                            description: |-
                                              Represents a key's relationship to a set of values.
                                              Valid operators are In, NotIn, Exists, DoesNotExist. Gt, and Lt.
                                            type: string
                                          values:
                                            description: |-
                                              An array of string values. If the operator is In or NotIn,
                                              the values array must be non-empty. If the operator is Exists or DoesNotExist,
                                              the values array must be empty. If the operator is Gt or Lt, the values
                                              array must have a single element, which will be interpreted as an integer.
                                              This array is replaced during a strategic merge patch.
                                            items:
                                              type: string
                                            type: array
                                            x-kubernetes-list-type: atomic
                                        required:
                                        - key
                                        - operator
                                        type: object
                                      type: array
                                      x-kubernetes-list-type: atomic
                                  type: object
                                  x-kubernetes-map-type: atomic
                                weight:
                                  description: Weight associated with matching the
                                    corresponding nodeSelectorTerm, in the range 1-100.
                                  format: int32
                                  type: integer
                              required:
                              - preference
                              - weight
                              type: object
                            type: array
                            x-kubernetes-list-type: atomic
                          requiredDuringSchedulingIgnoredDuringExecution:
                            description: |-
                              If the affinity requirements specified by this field are not met at
                              scheduling time, the pod will not be scheduled onto the node.
                              If the affinity requirements specified by this field cease to be met
                              at some point during pod execution (e.g. due to an update), the system
                              may or may not try to eventually evict the pod from its node.
                            properties:
                              nodeSelectorTerms:
                                description: Required. A list of node selector terms.
                                  The terms are ORed.
                                items:
                                  description: |-
                                    A null or empty node selector term matches no objects. The requirements of
                                    them are ANDed.
                                    The TopologySelectorTerm type implements a subset of the NodeSelectorTerm.
                                  properties:
                                    matchExpressions:
                                      description: A list of node selector requirements
                                        by node's labels.
                                      items:
                                        description: |-
                                          A node selector requirement is a selector that contains values, a key, and an operator
                                          that relates the key and values.
                                        properties:
                                          key:
                                            minLength: 1
                                            description: The label key that the selector
                                              applies to.
                                            type: string
                                          operator:
                                            description: |-
                                              Represents a key's relationship to a set of values.
                                              Valid operators are In, NotIn, Exists, DoesNotExist. Gt, and Lt.
                                            type: string
                                          values:
                                            description: |-
                                              An array of string values. If the operator is In or NotIn,
                                              the values array must be non-empty. If the operator is Exists or DoesNotExist,
                                              the values array must be empty. If the operator is Gt or Lt, the values
                                              array must have a single element, which will be interpreted as an integer.
                                              This array is replaced during a strategic merge patch.
                                            items:
                                              type: string
                                            type: array
                                            x-kubernetes-list-type: atomic
                                        required:
                                        - key
                                        - operator
                                        type: object
                                      type: array
                                      x-kubernetes-list-type: atomic
                                    matchFields:
                                      description: A list of node selector requirements
                                        by node's fields.
                                      items:
                                        description: |-
                                          A node selector requirement is a selector that contains values, a key, and an operator
                                          that relates the key and values.
                                        properties:
                                          key:
                                            minLength: 1
                                            description: The label key that the selector
                                              applies to.
                                            type: string
                                          operator:
                                            description: |-
                                              Represents a key's relationship to a set of values.
                                              Valid operators are In, NotIn, Exists, DoesNotExist. Gt, and Lt.
                                            type: string
                                          values:
                                            description: |-
                                              An array of string values. If the operator is In or NotIn,
                                              the values array must be non-empty. If the operator is Exists or DoesNotExist,
                                              the values array must be empty. If the operator is Gt or Lt, the values
                                              array must have a single element, which will be interpreted as an integer.
                                              This array is replaced during a strategic merge patch.
                                            items:
                                              type: string
                                            type: array
                                            x-kubernetes-list-type: atomic
                                        required:
                                        - key
                                        - operator
                                        type: object
                                      type: array
                                      x-kubernetes-list-type: atomic
                                  type: object
                                  x-kubernetes-map-type: atomic
                                type: array
                                x-kubernetes-list-type: atomic
                            required:
                            - nodeSelectorTerms
                            type: object
                            x-kubernetes-map-type: atomic
                        type: object
                      podAffinity:
                        description: Describes pod affinity scheduling rules (e.g.
                          co-locate this pod in the same node, zone, etc. as some
                          other pod(s)).
                        properties:
                          preferredDuringSchedulingIgnoredDuringExecution:
                            description: |-
                              The scheduler will prefer to schedule pods to nodes that satisfy
                              the affinity expressions specified by this field, but it may choose
                              a node that violates one or more of the expressions. The node that is
                              most preferred is the one with the greatest sum of weights, i.e.
                              for each node that meets all of the scheduling requirements (resource
                              request, requiredDuringScheduling affinity expressions, etc.),
                              compute a sum by iterating through the elements of this field and adding
                              "weight" to the sum if the node has pods which matches the corresponding podAffinityTerm; the
                              node(s) with the highest sum are the most preferred.
                            items:
                              description: The weights of all of the matched WeightedPodAffinityTerm
                                fields are added per-node to find the most preferred
                                node(s)
                              properties:
                                podAffinityTerm:
                                  description: Required. A pod affinity term, associated
                                    with the corresponding weight.
                                  properties:
                                    labelSelector:
                                      description: |-
                                        A label query over a set of resources, in this case pods.
                                        If it's null, this PodAffinityTerm matches with no Pods.
                                      properties:
                                        matchExpressions:
                                          description: matchExpressions is a list
                                            of label selector requirements. The requirements
                                            are ANDed.
                                          items:
                                            description: |-
                                              A label selector requirement is a selector that contains values, a key, and an operator that
                                              relates the key and values.
                                            properties:
                                              key:
                                                minLength: 1
                                                description: key is the label key
                                                  that the selector applies to.
                                                type: string
                                              operator:
                                                description: |-
                                                  operator represents a key's relationship to a set of values.
                                                  Valid operators are In, NotIn, Exists and DoesNotExist.
                                                type: string
                                              values:
                                                description: |-
                                                  values is an array of string values. If the operator is In or NotIn,
                                                  the values array must be non-empty. If the operator is Exists or DoesNotExist,
                                                  the values array must be empty. This array is replaced during a strategic
                                                  merge patch.
                                                items:
                                                  type: string
                                                type: array
                                                x-kubernetes-list-type: atomic
                                            required:
                                            - key
                                            - operator
                                            type: object
                                          type: array
                                          x-kubernetes-list-type: atomic
                                        matchLabels:
                                          additionalProperties:
                                            type: string
                                          description: |-
                                            matchLabels is a map of {key,value} pairs. A single {key,value} in the matchLabels
                                            map is equivalent to an element of matchExpressions, whose key field is "key", the
                                            operator is "In", and the values array contains only "value". The requirements are ANDed.
                                          type: object
                                      type: object
                                      x-kubernetes-map-type: atomic
                                    matchLabelKeys:
                                      description: |-
                                        MatchLabelKeys is a set of pod label keys to select which pods will
                                        be taken into consideration. The keys are used to lookup values from the
                                        incoming pod labels, those key-value labels are merged with `labelSelector` as `key in (value)`
                                        to select the group of existing pods which pods will be taken into consideration
                                        for the incoming pod's pod (anti) affinity. Keys that don't exist in the incoming
                                        pod labels will be ignored. The default value is empty.
                                        The same key is forbidden to exist in both matchLabelKeys and labelSelector.
                                        Also, matchLabelKeys cannot be set when labelSelector isn't set.
                                      items:
                                        type: string
                                      type: array
                                      x-kubernetes-list-type: atomic
                                    mismatchLabelKeys:
                                      description: |-
                                        MismatchLabelKeys is a set of pod label keys to select which pods will
                                        be taken into consideration. The keys are used to lookup values from the
                                        incoming pod labels, those key-value labels are merged with `labelSelector` as `key notin (value)`
                                        to select the group of existing pods which pods will be taken into consideration
                                        for the incoming pod's pod (anti) affinity. Keys that don't exist in the incoming
                                        pod labels will be ignored. The default value is empty.
                                        The same key is forbidden to exist in both mismatchLabelKeys and labelSelector.
                                        Also, mismatchLabelKeys cannot be set when labelSelector isn't set.
                                      items:
                                        type: string
                                      type: array
                                      x-kubernetes-list-type: atomic
                                    namespaceSelector:
                                      description: |-
                                        A label query over the set of namespaces that the term applies to.
                                        The term is applied to the union of the namespaces selected by this field
                                        and the ones listed in the namespaces field.
                                        null selector and null or empty namespaces list means "this pod's namespace".
                                        An empty selector ({}) matches all namespaces.
                                      properties:
                                        matchExpressions:
                                          description: matchExpressions is a list
                                            of label selector requirements. The requirements
                                            are ANDed.
                                          items:
                                            description: |-
                                              A label selector requirement is a selector that contains values, a key, and an operator that
                                              relates the key and values.
                                            properties:
                                              key:
                                                minLength: 1
                                                description: key is the label key
                                                  that the selector applies to.
                                                type: string
                                              operator:
                                                description: |-
                                                  operator represents a key's relationship to a set of values.
                                                  Valid operators are In, NotIn, Exists and DoesNotExist.
                                                type: string
                                              values:
                                                description: |-
                                                  values is an array of string values. If the operator is In or NotIn,
                                                  the values array must be non-empty. If the operator is Exists or DoesNotExist,
                                                  the values array must be empty. This array is replaced during a strategic
                                                  merge patch.
                                                items:
                                                  type: string
                                                type: array
                                                x-kubernetes-list-type: atomic
                                            required:
                                            - key
                                            - operator
                                            type: object
                                          type: array
                                          x-kubernetes-list-type: atomic
                                        matchLabels:
                                          additionalProperties:
                                            type: string
                                          description: |-
                                            matchLabels is a map of {key,value} pairs. A single {key,value} in the matchLabels
                                            map is equivalent to an element of matchExpressions, whose key field is "key", the
                                            operator is "In", and the values array contains only "value". The requirements are ANDed.
                                          type: object
                                      type: object
                                      x-kubernetes-map-type: atomic
                                    namespaces:
                                      description: |-
                                        namespaces specifies a static list of namespace names that the term applies to.
                                        The term is applied to the union of the namespaces listed in this field
                                        and the ones selected by namespaceSelector.
                                        null or empty namespaces list and null namespaceSelector means "this pod's namespace".
                                      items:
                                        type: string
                                      type: array
                                      x-kubernetes-list-type: atomic
                                    topologyKey:
                                      minLength: 1
                                      description: |-
                                        This pod should be co-located (affinity) or not co-located (anti-affinity) with the pods matching
                                        the labelSelector in the specified namespaces, where co-located is defined as running on a node
                                        whose value of the label with key topologyKey matches that of any node on which any of the
                                        selected pods is running.
                                        Empty topologyKey is not allowed.
                                      type: string
                                  required:
                                  - topologyKey
                                  type: object
                                weight:
                                  description: |-
                                    weight associated with matching the corresponding podAffinityTerm,
                                    in the range 1-100.
                                  format: int32
                                  type: integer
                              required:
                              - podAffinityTerm
                              - weight
                              type: object
                            type: array
                            x-kubernetes-list-type: atomic
                          requiredDuringSchedulingIgnoredDuringExecution:
                            description: |-
                              If the affinity requirements specified by this field are not met at
                              scheduling time, the pod will not be scheduled onto the node.
                              If the affinity requirements specified by this field cease to be met
                              at some point during pod execution (e.g. due to a pod label update), the
                              system may or may not try to eventually evict the pod from its node.
                              When there are multiple elements, the lists of nodes corresponding to each
                              podAffinityTerm are intersected, i.e. all terms must be satisfied.
                            items:
                              description: |-
                                Defines a set of pods (namely those matching the labelSelector
                                relative to the given namespace(s)) that this pod should be
                                co-located (affinity) or not co-located (anti-affinity) with,
                                where co-located is defined as running on a node whose value of
                                the label with key <topologyKey> matches that of any node on which
                                a pod of the set of pods is running
                              properties:
                                labelSelector:
                                  description: |-
                                    A label query over a set of resources, in this case pods.
                                    If it's null, this PodAffinityTerm matches with no Pods.
                                  properties:
                                    matchExpressions:
                                      description: matchExpressions is a list of label
                                        selector requirements. The requirements are
                                        ANDed.
                                      items:
                                        description: |-
                                          A label selector requirement is a selector that contains values, a key, and an operator that
                                          relates the key and values.
                                        properties:
                                          key:
                                            minLength: 1
                                            description: key is the label key that
                                              the selector applies to.
                                            type: string
                                          operator:
                                            description: |-
                                              operator represents a key's relationship to a set of values.
                                              Valid operators are In, NotIn, Exists and DoesNotExist.
                                            type: string
                                          values:
                                            description: |-
                                              values is an array of string values. If the operator is In or NotIn,
                                              the values array must be non-empty. If the operator is Exists or DoesNotExist,
                                              the values array must be empty. This array is replaced during a strategic
                                              merge patch.
                                            items:
                                              type: string
                                            type: array
                                            x-kubernetes-list-type: atomic
                                        required:
                                        - key
                                        - operator
                                        type: object
                                      type: array
                                      x-kubernetes-list-type: atomic
                                    matchLabels:
                                      additionalProperties:
                                        type: string
                                      description: |-
                                        matchLabels is a map of {key,value} pairs. A single {key,value} in the matchLabels
                                        map is equivalent to an element of matchExpressions, whose key field is "key", the
                                        operator is "In", and the values array contains only "value". The requirements are ANDed.
                                      type: object
                                  type: object
                                  x-kubernetes-map-type: atomic
                                matchLabelKeys:
                                  description: |-
                                    MatchLabelKeys is a set of pod label keys to select which pods will
                                    be taken into consideration. The keys are used to lookup values from the
                                    incoming pod labels, those key-value labels are merged with `labelSelector` as `key in (value)`
                                    to select the group of existing pods which pods will be taken into consideration
                                    for the incoming pod's pod (anti) affinity. Keys that don't exist in the incoming
                                    pod labels will be ignored. The default value is empty.
                                    The same key is forbidden to exist in both matchLabelKeys and labelSelector.
                                    Also, matchLabelKeys cannot be set when labelSelector isn't set.
                                  items:
                                    type: string
                                  type: array
                                  x-kubernetes-list-type: atomic
                                mismatchLabelKeys:
                                  description: |-
                                    MismatchLabelKeys is a set of pod label keys to select which pods will
                                    be taken into consideration. The keys are used to lookup values from the
                                    incoming pod labels, those key-value labels are merged with `labelSelector` as `key notin (value)`
                                    to select the group of existing pods which pods will be taken into consideration
                                    for the incoming pod's pod (anti) affinity. Keys that don't exist in the incoming
                                    pod labels will be ignored. The default value is empty.
                                    The same key is forbidden to exist in both mismatchLabelKeys and labelSelector.
                                    Also, mismatchLabelKeys cannot be set when labelSelector isn't set.
                                  items:
                                    type: string
                                  type: array
                                  x-kubernetes-list-type: atomic
                                namespaceSelector:
                                  description: |-
                                    A label query over the set of namespaces that the term applies to.
                                    The term is applied to the union of the namespaces selected by this field
                                    and the ones listed in the namespaces field.
                                    null selector and null or empty namespaces list means "this pod's namespace".
                                    An empty selector ({}) matches all namespaces.
                                  properties:
                                    matchExpressions:
                                      description: matchExpressions is a list of label
                                        selector requirements. The requirements are
                                        ANDed.
                                      items:
                                        description: |-
                                          A label selector requirement is a selector that contains values, a key, and an operator that
                                          relates the key and values.
                                        properties:
                                          key:
                                            minLength: 1
                                            description: key is the label key that
                                              the selector applies to.
                                            type: string
                                          operator:
                                            description: |-
                                              operator represents a key's relationship to a set of values.
                                              Valid operators are In, NotIn, Exists and DoesNotExist.
                                            type: string
                                          values:
                                            description: |-
                                              values is an array of string values. If the operator is In or NotIn,
                                              the values array must be non-empty. If the operator is Exists or DoesNotExist,
                                              the values array must be empty. This array is replaced during a strategic
                                              merge patch.
                                            items:
                                              type: string
                                            type: array
                                            x-kubernetes-list-type: atomic
                                        required:
                                        - key
                                        - operator
                                        type: object
                                      type: array
                                      x-kubernetes-list-type: atomic
                                    matchLabels:
                                      additionalProperties:
                                        type: string
                                      description: |-
                                        matchLabels is a map of {key,value} pairs. A single {key,value} in the matchLabels
                                        map is equivalent to an element of matchExpressions, whose key field is "key", the
                                        operator is "In", and the values array contains only "value". The requirements are ANDed.
                                      type: object
                                  type: object
                                  x-kubernetes-map-type: atomic
                                namespaces:
                                  description: |-
                                    namespaces specifies a static list of namespace names that the term applies to.
                                    The term is applied to the union of the namespaces listed in this field
                                    and the ones selected by namespaceSelector.
                                    null or empty namespaces list and null namespaceSelector means "this pod's namespace".
                                  items:
                                    type: string
                                  type: array
                                  x-kubernetes-list-type: atomic
                                topologyKey:
                                  minLength: 1
                                  description: |-
                                    This pod should be co-located (affinity) or not co-located (anti-affinity) with the pods matching
                                    the labelSelector in the specified namespaces, where co-located is defined as running on a node
                                    whose value of the label with key topologyKey matches that of any node on which any of the
                                    selected pods is running.
                                    Empty topologyKey is not allowed.
                                  type: string
                              required:
                              - topologyKey
                              type: object
                            type: array
                            x-kubernetes-list-type: atomic
                        type: object
                      podAntiAffinity:
                        description: Describes pod anti-affinity scheduling rules
                          (e.g. avoid putting this pod in the same node, zone, etc.
                          as some other pod(s)).
                        properties:
                          preferredDuringSchedulingIgnoredDuringExecution:
                            description: |-
                              The scheduler will prefer to schedule pods to nodes that satisfy
                              the anti-affinity expressions specified by this field, but it may choose
                              a node that violates one or more of the expressions. The node that is
                              most preferred is the one with the greatest sum of weights, i.e.
                              for each node that meets all of the scheduling requirements (resource
                              request, requiredDuringScheduling anti-affinity expressions, etc.),
                              compute a sum by iterating through the elements of this field and subtracting
                              "weight" from the sum if the node has pods which matches the corresponding podAffinityTerm; the
                              node(s) with the highest sum are the most preferred.
                            items:
                              description: The weights of all of the matched WeightedPodAffinityTerm
                                fields are added per-node to find the most preferred
                                node(s)
                              properties:
                                podAffinityTerm:
                                  description: Required. A pod affinity term, associated
                                    with the corresponding weight.
                                  properties:
                                    labelSelector:
                                      description: |-
                                        A label query over a set of resources, in this case pods.
                                        If it's null, this PodAffinityTerm matches with no Pods.
                                      properties:
                                        matchExpressions:
                                          description: matchExpressions is a list
                                            of label selector requirements. The requirements
                                            are ANDed.
                                          items:
                                            description: |-
                                              A label selector requirement is a selector that contains values, a key, and an operator that
                                              relates the key and values.
                                            properties:
                                              key:
                                                minLength: 1
                                                description: key is the label key
                                                  that the selector applies to.
                                                type: string
                                              operator:
                                                description: |-
                                                  operator represents a key's relationship to a set of values.
                                                  Valid operators are In, NotIn, Exists and DoesNotExist.
                                                type: string
                                              values:
                                                description: |-
                                                  values is an array of string values. If the operator is In or NotIn,
                                                  the values array must be non-empty. If the operator is Exists or DoesNotExist,
                                                  the values array must be empty. This array is replaced during a strategic
                                                  merge patch.
                                                items:
                                                  type: string
                                                type: array
                                                x-kubernetes-list-type: atomic
                                            required:
                                            - key
                                            - operator
                                            type: object
                                          type: array
                                          x-kubernetes-list-type: atomic
                                        matchLabels:
                                          additionalProperties:
                                            type: string
                                          description: |-
                                            matchLabels is a map of {key,value} pairs. A single {key,value} in the matchLabels
                                            map is equivalent to an element of matchExpressions, whose key field is "key", the
                                            operator is "In", and the values array contains only "value". The requirements are ANDed.
                                          type: object
                                      type: object
                                      x-kubernetes-map-type: atomic
                                    matchLabelKeys:
                                      description: |-
                                        MatchLabelKeys is a set of pod label keys to select which pods will
                                        be taken into consideration. The keys are used to lookup values from the
                                        incoming pod labels, those key-value labels are merged with `labelSelector` as `key in (value)`
                                        to select the group of existing pods which pods will be taken into consideration
                                        for the incoming pod's pod (anti) affinity. Keys that don't exist in the incoming
                                        pod labels will be ignored. The default value is empty.
                                        The same key is forbidden to exist in both matchLabelKeys and labelSelector.
                                        Also, matchLabelKeys cannot be set when labelSelector isn't set.
                                      items:
                                        type: string
                                      type: array
                                      x-kubernetes-list-type: atomic
                                    mismatchLabelKeys:
                                      description: |-
                                        MismatchLabelKeys is a set of pod label keys to select which pods will
                                        be taken into consideration. The keys are used to lookup values from the
                                        incoming pod labels, those key-value labels are merged with `labelSelector` as `key notin (value)`
                                        to select the group of existing pods which pods will be taken into consideration
                                        for the incoming pod's pod (anti) affinity. Keys that don't exist in the incoming
                                        pod labels will be ignored. The default value is empty.
                                        The same key is forbidden to exist in both mismatchLabelKeys and labelSelector.
                                        Also, mismatchLabelKeys cannot be set when labelSelector isn't set.
                                      items:
                                        type: string
                                      type: array
                                      x-kubernetes-list-type: atomic
                                    namespaceSelector:
                                      description: |-
                                        A label query over the set of namespaces that the term applies to.
                                        The term is applied to the union of the namespaces selected by this field
                                        and the ones listed in the namespaces field.
                                        null selector and null or empty namespaces list means "this pod's namespace".
                                        An empty selector ({}) matches all namespaces.
                                      properties:
                                        matchExpressions:
                                          description: matchExpressions is a list
                                            of label selector requirements. The requirements
                                            are ANDed.
                                          items:
                                            description: |-
                                              A label selector requirement is a selector that contains values, a key, and an operator that
                                              relates the key and values.
                                            properties:
                                              key:
                                                minLength: 1
                                                description: key is the label key
                                                  that the selector applies to.
                                                type: string
                                              operator:
                                                description: |-
                                                  operator represents a key's relationship to a set of values.
                                                  Valid operators are In, NotIn, Exists and DoesNotExist.
                                                type: string
                                              values:
                                                description: |-
                                                  values is an array of string values. If the operator is In or NotIn,
                                                  the values array must be non-empty. If the operator is Exists or DoesNotExist,
                                                  the values array must be empty. This array is replaced during a strategic
                                                  merge patch.
                                                items:
                                                  type: string
                                                type: array
                                                x-kubernetes-list-type: atomic
                                            required:
                                            - key
                                            - operator
                                            type: object
                                          type: array
                                          x-kubernetes-list-type: atomic
                                        matchLabels:
                                          additionalProperties:
                                            type: string
                                          description: |-
                                            matchLabels is a map of {key,value} pairs. A single {key,value} in the matchLabels
                                            map is equivalent to an element of matchExpressions, whose key field is "key", the
                                            operator is "In", and the values array contains only "value". The requirements are ANDed.
                                          type: object
                                      type: object
                                      x-kubernetes-map-type: atomic
                                    namespaces:
                                      description: |-
                                        namespaces specifies a static list of namespace names that the term applies to.
                                        The term is applied to the union of the namespaces listed in this field
                                        and the ones selected by namespaceSelector.
                                        null or empty namespaces list and null namespaceSelector means "this pod's namespace".
                                      items:
                                        type: string
                                      type: array
                                      x-kubernetes-list-type: atomic
                                    topologyKey:
                                      minLength: 1
                                      description: |-
                                        This pod should be co-located (affinity) or not co-located (anti-affinity) with the pods matching
                                        the labelSelector in the specified namespaces, where co-located is defined as running on a node
                                        whose value of the label with key topologyKey matches that of any node on which any of the
                                        selected pods is running.
                                        Empty topologyKey is not allowed.
                                      type: string
                                  required:
                                  - topologyKey
                                  type: object
                                weight:
                                  description: |-
                                    weight associated with matching the corresponding podAffinityTerm,
                                    in the range 1-100.
                                  format: int32
                                  type: integer
                              required:
                              - podAffinityTerm
                              - weight
                              type: object
                            type: array
                            x-kubernetes-list-type: atomic
                          requiredDuringSchedulingIgnoredDuringExecution:
                            description: |-
                              If the anti-affinity requirements specified by this field are not met at
                              scheduling time, the pod will not be scheduled onto the node.
                              If the anti-affinity requirements specified by this field cease to be met
                              at some point during pod execution (e.g. due to a pod label update), the
                              system may or may not try to eventually evict the pod from its node.
                              When there are multiple elements, the lists of nodes corresponding to each
                              podAffinityTerm are intersected, i.e. all terms must be satisfied.
                            items:
                              description: |-
                                Defines a set of pods (namely those matching the labelSelector
                                relative to the given namespace(s)) that this pod should be
                                co-located (affinity) or not co-located (anti-affinity) with,
                                where co-located is defined as running on a node whose value of
                                the label with key <topologyKey> matches that of any node on which
                                a pod of the set of pods is running
                              properties:
                                labelSelector:
                                  description: |-
                                    A label query over a set of resources, in this case pods.
                                    If it's null, this PodAffinityTerm matches with no Pods.
                                  properties:
                                    matchExpressions:
                                      description: matchExpressions is a list of label
                                        selector requirements. The requirements are
                                        ANDed.
                                      items:
                                        description: |-
                                          A label selector requirement is a selector that contains values, a key, and an operator that
                                          relates the key and values.
                                        properties:
                                          key:
                                            minLength: 1
                                            description: key is the label key that
                                              the selector applies to.
                                            type: string
                                          operator:
                                            description: |-
                                              operator represents a key's relationship to a set of values.
                                              Valid operators are In, NotIn, Exists and DoesNotExist.
                                            type: string
                                          values:
                                            description: |-
                                              values is an array of string values. If the operator is In or NotIn,
                                              the values array must be non-empty. If the operator is Exists or DoesNotExist,
                                              the values array must be empty. This array is replaced during a strategic
                                              merge patch.
                                            items:
                                              type: string
                                            type: array
                                            x-kubernetes-list-type: atomic
                                        required:
                                        - key
                                        - operator
                                        type: object
                                      type: array
                                      x-kubernetes-list-type: atomic
                                    matchLabels:
                                      additionalProperties:
                                        type: string
                                      description: |-
                                        matchLabels is a map of {key,value} pairs. A single {key,value} in the matchLabels
                                        map is equivalent to an element of matchExpressions, whose key field is "key", the
                                        operator is "In", and the values array contains only "value". The requirements are ANDed.
                                      type: object
                                  type: object
                                  x-kubernetes-map-type: atomic
                                matchLabelKeys:
                                  description: |-
                                    MatchLabelKeys is a set of pod label keys to select which pods will
                                    be taken into consideration. The keys are used to lookup values from the
                                    incoming pod labels, those key-value labels are merged with `labelSelector` as `key in (value)`
                                    to select the group of existing pods which pods will be taken into consideration
                                    for the incoming pod's pod (anti) affinity. Keys that don't exist in the incoming
                                    pod labels will be ignored. The default value is empty.
                                    The same key is forbidden to exist in both matchLabelKeys and labelSelector.
                                    Also, matchLabelKeys cannot be set when labelSelector isn't set.
                                  items:
                                    type: string
                                  type: array
                                  x-kubernetes-list-type: atomic
                                mismatchLabelKeys:
                                  description: |-
                                    MismatchLabelKeys is a set of pod label keys to select which pods will
                                    be taken into consideration. The keys are used to lookup values from the
                                    incoming pod labels, those key-value labels are merged with `labelSelector` as `key notin (value)`
                                    to select the group of existing pods which pods will be taken into consideration
                                    for the incoming pod's pod (anti) affinity. Keys that don't exist in the incoming
                                    pod labels will be ignored. The default value is empty.
                                    The same key is forbidden to exist in both mismatchLabelKeys and labelSelector.
                                    Also, mismatchLabelKeys cannot be set when labelSelector isn't set.
                                  items:
                                    type: string
                                  type: array
                                  x-kubernetes-list-type: atomic
                                namespaceSelector:
                                  description: |-
                                    A label query over the set of namespaces that the term applies to.
                                    The term is applied to the union of the namespaces selected by this field
                                    and the ones listed in the namespaces field.
                                    null selector and null or empty namespaces list means "this pod's namespace".
                                    An empty selector ({}) matches all namespaces.
                                  properties:
                                    matchExpressions:
                                      description: matchExpressions is a list of label
                                        selector requirements. The requirements are
                                        ANDed.
                                      items:
                                        description: |-
                                          A label selector requirement is a selector that contains values, a key, and an operator that
                                          relates the key and values.
                                        properties:
                                          key:
                                            minLength: 1
                                            description: key is the label key that
                                              the selector applies to.
                                            type: string
                                          operator:
                                            description: |-
                                              operator represents a key's relationship to a set of values.
                                              Valid operators are In, NotIn, Exists and DoesNotExist.
                                            type: string
                                          values:
                                            description: |-
                                              values is an array of string values. If the operator is In or NotIn,
                                              the values array must be non-empty. If the operator is Exists or DoesNotExist,
                                              the values array must be empty. This array is replaced during a strategic
                                              merge patch.
                                            items:
                                              type: string
                                            type: array
                                            x-kubernetes-list-type: atomic
                                        required:
                                        - key
                                        - operator
                                        type: object
                                      type: array
                                      x-kubernetes-list-type: atomic
                                    matchLabels:
                                      additionalProperties:
                                        type: string
                                      description: |-
                                        matchLabels is a map of {key,value} pairs. A single {key,value} in the matchLabels
                                        map is equivalent to an element of matchExpressions, whose key field is "key", the
                                        operator is "In", and the values array contains only "value". The requirements are ANDed.
                                      type: object
                                  type: object
                                  x-kubernetes-map-type: atomic
                                namespaces:
                                  description: |-
                                    namespaces specifies a static list of namespace names that the term applies to.
                                    The term is applied to the union of the namespaces listed in this field
                                    and the ones selected by namespaceSelector.
                                    null or empty namespaces list and null namespaceSelector means "this pod's namespace".
                                  items:
                                    type: string
                                  type: array
                                  x-kubernetes-list-type: atomic
                                topologyKey:
                                  minLength: 1
                                  description: |-
                                    This pod should be co-located (affinity) or not co-located (anti-affinity) with the pods matching
                                    the labelSelector in the specified namespaces, where co-located is defined as running on a node
                                    whose value of the label with key topologyKey matches that of any node on which any of the
                                    selected pods is running.
                                    Empty topologyKey is not allowed.
                                  type: string
                              required:
                              - topologyKey
                              type: object
                            type: array
                            x-kubernetes-list-type: atomic
                        type: object
                    type: object
                    x-kubernetes-validations:
                    - message: a node preference needs matchExpressions or matchFields
                      rule: '!has(self.nodeAffinity) || !has(self.nodeAffinity.preferredDuringSchedulingIgnoredDuringExecution)
                        || self.nodeAffinity.preferredDuringSchedulingIgnoredDuringExecution.all(t,
                        has(t.preference.matchExpressions) || has(t.preference.matchFields))'
                  disruptionBudget:
                    description: |-
                      DisruptionBudget lets a drain evict only one of the field's pods at a time. It leaves out a lone
                      pod and pods pinned to a node, which would block the drain. Default true.
                    type: boolean
                  labels:
                    additionalProperties:
                      description: LabelValue is the value of a label.
                      maxLength: 63
                      pattern: ^([A-Za-z0-9]([-A-Za-z0-9_.]*[A-Za-z0-9])?)?$
                      title: letters and digits, with -, _ or . between them
                      type: string
                    description: Labels are added to each pod. The operator's own
                      labels outrank them.
                    maxProperties: 32
                    type: object
                    x-kubernetes-validations:
                    - message: the prefix soilfield.dev/ is the operator's
                      rule: self.all(k, !k.startsWith('soilfield.dev/'))
                    - message: keys must be label keys, such as example.com/farm
                      rule: self.all(k, k.matches('^([a-z0-9][-a-z0-9.]*/)?[A-Za-z0-9]([-A-Za-z0-9_.]{0,61}[A-Za-z0-9])?$'))
                  nodeSelector:
                    additionalProperties:
                      description: LabelValue is the value of a label.
                      maxLength: 63
                      pattern: ^([A-Za-z0-9]([-A-Za-z0-9_.]*[A-Za-z0-9])?)?$
                      title: letters and digits, with -, _ or . between them
                      type: string
                    description: NodeSelector limits the pods to nodes with these
                      labels.
                    maxProperties: 32
                    type: object
                    x-kubernetes-validations:
                    - message: keys must be label keys, such as example.com/farm
                      rule: self.all(k, k.matches('^([a-z0-9][-a-z0-9.]*/)?[A-Za-z0-9]([-A-Za-z0-9_.]{0,61}[A-Za-z0-9])?$'))
                  priorityClassName:
                    description: PriorityClassName names the pods' PriorityClass,
                      which decides what is evicted or preempted first.
                    maxLength: 253
                    pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                    title: the name of a Kubernetes object
                    type: string
                  resources:
                    description: Resources of each pod. Each amount left out keeps
                      its default.
                    properties:
                      limits:
                        description: Limits are the most that a pod may use. By default
                          CPU has none, and memory has 256Mi, or the request if that
                          is higher.
                        properties:
                          cpu:
                            description: CPU is in cores, such as 50m or 1.
                            maxLength: 24
                            pattern: ^[0-9]{1,15}(\.[0-9]{1,6})?([KMGT]i|[mkMGT])?$
                            title: an amount such as 100m, 2 or 512Mi
                            x-kubernetes-int-or-string: true
                            x-kubernetes-validations:
                            - message: must be an amount such as 100m, 2 or 512Mi
                              rule: type(self) != int || self >= 0 && self < 1000000000000000
                          memory:
                            description: Memory is in bytes, such as 64Mi.
                            maxLength: 24
                            pattern: ^[0-9]{1,15}(\.[0-9]{1,6})?([KMGT]i|[mkMGT])?$
                            title: an amount such as 100m, 2 or 512Mi
                            x-kubernetes-int-or-string: true
                            x-kubernetes-validations:
                            - message: must be an amount such as 100m, 2 or 512Mi
                              rule: type(self) != int || self >= 0 && self < 1000000000000000
                        type: object
                        x-kubernetes-validations:
                        - fieldPath: .memory
                          message: is under a megabyte; write 128Mi for 128 mebibytes,
                            since 128m is 0.128 bytes
                          rule: '!has(self.memory) || (type(self.memory) == int ?
                            self.memory == 0 || self.memory >= 1000000 : !self.memory.matches(''^[0-9.]+[KMGTmki]*$'')
                            || quantity(self.memory).compareTo(quantity(''0'')) ==
                            0 || quantity(self.memory).compareTo(quantity(''1M''))
                            >= 0)'
                      requests:
                        description: Requests are what the scheduler sets aside. The
                          default is 5m of CPU and 32Mi of memory, or the limit if
                          that is lower.
                        properties:
                          cpu:
                            description: CPU is in cores, such as 50m or 1.
                            maxLength: 24
                            pattern: ^[0-9]{1,15}(\.[0-9]{1,6})?([KMGT]i|[mkMGT])?$
                            title: an amount such as 100m, 2 or 512Mi
                            x-kubernetes-int-or-string: true
                            x-kubernetes-validations:
                            - message: must be an amount such as 100m, 2 or 512Mi
                              rule: type(self) != int || self >= 0 && self < 1000000000000000
                          memory:
                            description: Memory is in bytes, such as 64Mi.
                            maxLength: 24
                            pattern: ^[0-9]{1,15}(\.[0-9]{1,6})?([KMGT]i|[mkMGT])?$
                            title: an amount such as 100m, 2 or 512Mi
                            x-kubernetes-int-or-string: true
                            x-kubernetes-validations:
                            - message: must be an amount such as 100m, 2 or 512Mi
                              rule: type(self) != int || self >= 0 && self < 1000000000000000
                        type: object
                    type: object
                  spares:
                    description: |-
                      Spares is the number of further pods that have no sensor. Each holds all the readings, and takes over
                      when no other pod can. With one, a field of one node has two copies and a successor. Default 0.
                    format: int32
                    maximum: 4
                    minimum: 0
                    type: integer
                  tolerations:
                    description: Tolerations let the pods run on tainted nodes.
                    items:
                      description: |-
                        The pod this Toleration is attached to tolerates any taint that matches
                        the triple <key,value,effect> using the matching operator <operator>.
                      properties:
                        effect:
                          description: |-
                            Effect indicates the taint effect to match. Empty means match all taint effects.
                            When specified, allowed values are NoSchedule, PreferNoSchedule and NoExecute.
                          type: string
                        key:
                          description: |-
                            Key is the taint key that the toleration applies to. Empty means match all taint keys.
                            If the key is empty, operator must be Exists; this combination means to match all values and all keys.
                          type: string
                        operator:
                          description: |-
                            Operator represents a key's relationship to the value.
                            Valid operators are Exists, Equal, Lt, and Gt. Defaults to Equal.
                            Exists is equivalent to wildcard for value, so that a pod can
                            tolerate all taints of a particular category.
                            Lt and Gt perform numeric comparisons (requires feature gate TaintTolerationComparisonOperators).
                          type: string
                        tolerationSeconds:
                          description: |-
                            TolerationSeconds represents the period of time the toleration (which must be
                            of effect NoExecute, otherwise this field is ignored) tolerates the taint. By default,
                            it is not set, which means tolerate the taint forever (do not evict). Zero and
                            negative values will be treated as 0 (evict immediately) by the system.
                          format: int64
                          type: integer
                        value:
                          description: |-
                            Value is the taint value the toleration matches to.
                            If the operator is Exists, the value should be empty, otherwise just a regular string.
                          type: string
                      type: object
                    maxItems: 32
                    type: array
                    x-kubernetes-list-type: atomic
                type: object
              sensors:
                description: Sensors are the 1 to 32 depths at which the soil is measured.
                  Each gets an estimator pod, or shares that of its node.
                items:
                  description: Sensor is a moisture probe, a tensiometer or both,
                    at one depth.
                  properties:
                    depthMeters:
                      description: DepthMeters is the sensor's depth below the surface,
                        in metres.
                      maximum: 20
                      minimum: 0.001
                      type: number
                      x-kubernetes-validations:
                      - message: must be from 0.001 to 20 metres, not centimetres
                        rule: self >= 0.001 && self <= 20.0
                    head:
                      description: Head says where the tensiometer's pressure head
                        is read.
                      properties:
                        calibration:
                          description: Calibration turns a value as sent into one
                            in the channel's unit.
                          properties:
                            offset:
                              description: 'Offset is then added, in the channel''s
                                unit. Default: 0.'
                              type: number
                            scale:
                              description: 'Scale multiplies the value as sent, such
                                as 0.2 for the millimetres in a bucket''s tip. Default:
                                1.'
                              type: number
                          type: object
                          x-kubernetes-validations:
                          - message: scale must not be zero
                            rule: '!has(self.scale) || self.scale != 0.0'
                        covers:
                          description: |-
                            Covers says which time a value stands for, in a channel that is not a soil sensor's: the
                            interval Before its time, the interval After it, or the whole local Day of its date.
                            Default: Before.
                          enum:
                          - Before
                          - After
                          - Day
                          type: string
                        device:
                          description: |-
                            Device is the EUI, name or MQTT topic of the device that sends the values, or the name or
                            serial number of the logger. Default: any device.
                          maxLength: 128
                          type: string
                        exclude:
                          description: Exclude lists periods whose values are not
                            used, such as days on the workbench. They stay stored.
                          items:
                            description: TimeRange is a period that includes both
                              of its ends.
                            properties:
                              from:
                                description: 'From is the first moment, such as "2025-06-01T00:00:00Z".
                                  Default: the start of the record.'
                                format: date-time
                                maxLength: 35
                                pattern: ^[-0-9]{10}T[:0-9]{8}(\.[0-9]+)?(Z|[+-](0[0-9]|1[0-4]):[0-5][0-9])$
                                title: a time such as 2025-06-01T00:00:00Z
                                type: string
                              to:
                                description: 'To is the last moment. Default: no end.'
                                format: date-time
                                maxLength: 35
                                pattern: ^[-0-9]{10}T[:0-9]{8}(\.[0-9]+)?(Z|[+-](0[0-9]|1[0-4]):[0-5][0-9])$
                                title: a time such as 2025-06-01T00:00:00Z
                                type: string
                            type: object
                            x-kubernetes-validations:
                            - message: needs from, to or both
                              rule: has(self.from) || has(self.to)
                            - message: from must not be after to
                              rule: '!has(self.from) || !has(self.to) || timestamp(self.from)
                                <= timestamp(self.to)'
                          maxItems: 64
                          type: array
                          x-kubernetes-list-type: atomic
                        faultCodes:
                          description: |-
                            FaultCodes are values, as sent, that stand for a fault, such as a Watermark's 240 and 255.
                            The usual codes of METER and Campbell loggers, such as -9999 and -7999, need no listing.
                          items:
                            type: number
                          maxItems: 16
                          type: array
                          x-kubernetes-list-type: atomic
                        formerDevices:
                          description: FormerDevices are devices that this one replaced.
                            Their readings stay part of the record.
                          items:
                            maxLength: 128
                            type: string
                          maxItems: 8
                          type: array
                          x-kubernetes-list-type: atomic
                        ignoreOffset:
                          description: |-
                            IgnoreOffset reads every time in the channel's zone, whatever zone or offset it is written
                            with. It is for a device that writes its local time with a Z.
                          type: boolean
                        key:
                          description: |-
                            Key is a column in a file or a path in a message. A column's letter case and spaces do not
                            matter, and its unit may be left off. A path starts at the decoded payload, with dots for
                            nested values and brackets for an array's item: "water_SOIL", "water_potential.value" or
                            "messages[measurementId=4103].measurementValue".
                          maxLength: 256
                          minLength: 1
                          type: string
                        noise:
                          description: |-
                            Noise is the standard deviation of a reading, in metres of water whatever the unit, such as 0.02.
                            Default: chosen by the estimator.
                          type: number
                          x-kubernetes-validations:
                          - message: must be from 0 to 100 metres of water
                            rule: self >= 0.0 && self <= 100.0
                        suction:
                          description: |-
                            Suction says that values are positive in unsaturated soil, as a Watermark's are.
                            Default: they are potentials, which are negative there.
                          type: boolean
                        timeZone:
                          description: |-
                            TimeZone is that of the device's clock, as a name such as Europe/Berlin or UTC, or as an offset
                            such as "-03:00". It applies to times that name no zone, as they arrive, and gives the
                            channel's midnight. Default: spec.files.utcOffset in files, and else spec.timeZone.
                          maxLength: 64
                          pattern: ^([+-](0[0-9]|1[0-4]):[0-5][0-9]|[A-Za-z][-+/_A-Za-z0-9]*)$
                          title: a zone such as Europe/Berlin, or an offset such as
                            -03:00
                          type: string
                          x-kubernetes-validations:
                          - message: must be an IANA time zone, such as Europe/Berlin,
                              or an offset
                            rule: self != 'Local' && (self.matches('^[+-]') || timestamp('2025-01-01T00:00:00Z').getHours(self)
                              >= 0)
                        unit:
                          description: 'Unit is a height of water (m, cm, mm) or a
                            pressure (Pa, hPa, kPa, centibar, bar, MPa). Default:
                            m.'
                          enum:
                          - m
                          - cm
                          - mm
                          - Pa
                          - hPa
                          - kPa
                          - centibar
                          - bar
                          - MPa
                          type: string
                        validRange:
                          description: |-
                            ValidRange bounds the values, as sent, that the instrument can measure. Others are set aside.
                            Default: whatever is physically possible.
                          properties:
                            max:
                              description: Max is the highest valid value, as sent.
                              type: number
                            min:
                              description: Min is the lowest valid value, as sent.
                              type: number
                          type: object
                          x-kubernetes-validations:
                          - message: min must be below max
                            rule: '!has(self.min) || !has(self.max) || self.min <
                              self.max'
                        where:
                          additionalProperties:
                            type: string
                          description: |-
                            Where keeps only the rows, or the messages, in which each of these columns or tags has the
                            given value, as in {depth_cm: "30"}. Quote numbers in YAML. Readings are stored under it as
                            under the key, so after an edit send the files again.
                          maxProperties: 8
                          type: object
                      required:
                      - key
                      type: object
                      x-kubernetes-validations:
                      - message: covers does not apply to a soil sensor, whose values
                          hold at their own time
                        rule: '!has(self.covers)'
                    initialGuess:
                      description: InitialGuess is where this sensor's estimate starts.
                        By default it starts from its layer's texture or laboratory
                        values.
                      properties:
                        alphaPerMeter:
                          description: AlphaPerMeter is van Genuchten's α, in 1/m.
                          maximum: 100
                          minimum: 0.01
                          type: number
                          x-kubernetes-validations:
                          - message: must be from 0.01 to 100 per metre, not per centimetre
                            rule: self >= 0.01 && self <= 100.0
                        headMeters:
                          description: HeadMeters is the pressure head throughout
                            the column at the start, in metres.
                          maximum: 0
                          minimum: -1000
                          type: number
                          x-kubernetes-validations:
                          - message: must be from -1000 to 0 metres of water, negative
                              when unsaturated
                            rule: self >= -1000.0 && self <= 0.0
                        kSatMetersPerSecond:
                          description: KSatMetersPerSecond is the saturated conductivity,
                            in m/s.
                          maximum: 0.01
                          minimum: 1e-11
                          type: number
                          x-kubernetes-validations:
                          - message: must be from 1e-11 to 0.01 metres per second,
                              not centimetres per day
                            rule: self >= 1e-11 && self <= 0.01
                        shapeN:
                          description: ShapeN is van Genuchten's n, which has no unit.
                          maximum: 15
                          minimum: 0.1
                          type: number
                          x-kubernetes-validations:
                          - message: must be from 0.1 to 15 as van Genuchten's n itself,
                              not its logarithm
                            rule: self >= 0.1 && self <= 15.0
                        thetaR:
                          description: ThetaR is the residual moisture, in m³/m³.
                          maximum: 1
                          minimum: 0
                          type: number
                          x-kubernetes-validations:
                          - message: must be from 0 to 1 m³/m³, not percent
                            rule: self >= 0.0 && self <= 1.0
                        thetaS:
                          description: ThetaS is the moisture at saturation, in m³/m³.
                          maximum: 1.5
                          minimum: 0
                          type: number
                          x-kubernetes-validations:
                          - message: must be from 0 to 1.5 m³/m³, not percent
                            rule: self >= 0.0 && self <= 1.5
                      type: object
                    moisture:
                      description: Moisture says where the probe's volumetric water
                        content is read.
                      properties:
                        calibration:
                          description: Calibration turns a value as sent into one
                            in the channel's unit.
                          properties:
                            offset:
                              description: 'Offset is then added, in the channel''s
                                unit. Default: 0.'
                              type: number
                            scale:
                              description: 'Scale multiplies the value as sent, such
                                as 0.2 for the millimetres in a bucket''s tip. Default:
                                1.'
                              type: number
                          type: object
                          x-kubernetes-validations:
                          - message: scale must not be zero
                            rule: '!has(self.scale) || self.scale != 0.0'
                        covers:
                          description: |-
                            Covers says which time a value stands for, in a channel that is not a soil sensor's: the
                            interval Before its time, the interval After it, or the whole local Day of its date.
                            Default: Before.
                          enum:
                          - Before
                          - After
                          - Day
                          type: string
                        device:
                          description: |-
                            Device is the EUI, name or MQTT topic of the device that sends the values, or the name or
                            serial number of the logger. Default: any device.
                          maxLength: 128
                          type: string
                        exclude:
                          description: Exclude lists periods whose values are not
                            used, such as days on the workbench. They stay stored.
                          items:
                            description: TimeRange is a period that includes both
                              of its ends.
                            properties:
                              from:
                                description: 'From is the first moment, such as "2025-06-01T00:00:00Z".
                                  Default: the start of the record.'
                                format: date-time
                                maxLength: 35
                                pattern: ^[-0-9]{10}T[:0-9]{8}(\.[0-9]+)?(Z|[+-](0[0-9]|1[0-4]):[0-5][0-9])$
                                title: a time such as 2025-06-01T00:00:00Z
                                type: string
                              to:
                                description: 'To is the last moment. Default: no end.'
                                format: date-time
                                maxLength: 35
                                pattern: ^[-0-9]{10}T[:0-9]{8}(\.[0-9]+)?(Z|[+-](0[0-9]|1[0-4]):[0-5][0-9])$
                                title: a time such as 2025-06-01T00:00:00Z
                                type: string
                            type: object
                            x-kubernetes-validations:
                            - message: needs from, to or both
                              rule: has(self.from) || has(self.to)
                            - message: from must not be after to
                              rule: '!has(self.from) || !has(self.to) || timestamp(self.from)
                                <= timestamp(self.to)'
                          maxItems: 64
                          type: array
                          x-kubernetes-list-type: atomic
                        faultCodes:
                          description: |-
                            FaultCodes are values, as sent, that stand for a fault, such as a Watermark's 240 and 255.
                            The usual codes of METER and Campbell loggers, such as -9999 and -7999, need no listing.
                          items:
                            type: number
                          maxItems: 16
                          type: array
                          x-kubernetes-list-type: atomic
                        formerDevices:
                          description: FormerDevices are devices that this one replaced.
                            Their readings stay part of the record.
                          items:
                            maxLength: 128
                            type: string
                          maxItems: 8
                          type: array
                          x-kubernetes-list-type: atomic
                        ignoreOffset:
                          description: |-
                            IgnoreOffset reads every time in the channel's zone, whatever zone or offset it is written
                            with. It is for a device that writes its local time with a Z.
                          type: boolean
                        key:
                          description: |-
                            Key is a column in a file or a path in a message. A column's letter case and spaces do not
                            matter, and its unit may be left off. A path starts at the decoded payload, with dots for
                            nested values and brackets for an array's item: "water_SOIL", "water_potential.value" or
                            "messages[measurementId=4103].measurementValue".
                          maxLength: 256
                          minLength: 1
                          type: string
                        noise:
                          description: |-
                            Noise is the standard deviation of a reading, in m³/m³ whatever the unit, such as 0.005.
                            Default: chosen by the estimator.
                          type: number
                          x-kubernetes-validations:
                          - message: must be from 0 to 0.2 m³/m³, not percent
                            rule: self >= 0.0 && self <= 0.2
                        timeZone:
                          description: |-
                            TimeZone is that of the device's clock, as a name such as Europe/Berlin or UTC, or as an offset
                            such as "-03:00". It applies to times that name no zone, as they arrive, and gives the
                            channel's midnight. Default: spec.files.utcOffset in files, and else spec.timeZone.
                          maxLength: 64
                          pattern: ^([+-](0[0-9]|1[0-4]):[0-5][0-9]|[A-Za-z][-+/_A-Za-z0-9]*)$
                          title: a zone such as Europe/Berlin, or an offset such as
                            -03:00
                          type: string
                          x-kubernetes-validations:
                          - message: must be an IANA time zone, such as Europe/Berlin,
                              or an offset
                            rule: self != 'Local' && (self.matches('^[+-]') || timestamp('2025-01-01T00:00:00Z').getHours(self)
                              >= 0)
                        unit:
                          description: |-
                            Unit is fraction (m³/m³) or percent; or relative, for a scale of 0 in air and 100 in water,
                            which is read as a percentage of the soil's pore space. Default: fraction.
                          enum:
                          - fraction
                          - percent
                          - relative
                          type: string
                        validRange:
                          description: |-
                            ValidRange bounds the values, as sent, that the instrument can measure. Others are set aside.
                            Default: whatever is physically possible.
                          properties:
                            max:
                              description: Max is the highest valid value, as sent.
                              type: number
                            min:
                              description: Min is the lowest valid value, as sent.
                              type: number
                          type: object
                          x-kubernetes-validations:
                          - message: min must be below max
                            rule: '!has(self.min) || !has(self.max) || self.min <
                              self.max'
                        where:
                          additionalProperties:
                            type: string
                          description: |-
                            Where keeps only the rows, or the messages, in which each of these columns or tags has the
                            given value, as in {depth_cm: "30"}. Quote numbers in YAML. Readings are stored under it as
                            under the key, so after an edit send the files again.
                          maxProperties: 8
                          type: object
                      required:
                      - key
                      type: object
                      x-kubernetes-validations:
                      - message: covers does not apply to a soil sensor, whose values
                          hold at their own time
                        rule: '!has(self.covers)'
                    name:
                      description: 'Name identifies the sensor within the field: at
                        most 63 lower-case letters, digits and hyphens.'
                      maxLength: 63
                      pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?$
                      title: lower-case letters and digits, with hyphens between them
                      type: string
                    node:
                      description: |-
                        Node names the device that carries the sensor, such as a probe with several depths. Sensors with the same
                        node share one pod. The default is the sensor's own name, so a node that is named after a sensor keeps that
                        sensor's pod and volume.
                      maxLength: 63
                      pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?$
                      title: lower-case letters and digits, with hyphens between them
                      type: string
                    nodeSelector:
                      additionalProperties:
                        description: LabelValue is the value of a label.
                        maxLength: 63
                        pattern: ^([A-Za-z0-9]([-A-Za-z0-9_.]*[A-Za-z0-9])?)?$
                        title: letters and digits, with -, _ or . between them
                        type: string
                      description: |-
                        NodeSelector places this sensor's pod, for a sensor behind an edge node. It adds to pods.nodeSelector,
                        and to those of the node's other sensors, with which it must not conflict.
                      maxProperties: 32
                      type: object
                      x-kubernetes-validations:
                      - message: keys must be label keys, such as example.com/farm
                        rule: self.all(k, k.matches('^([a-z0-9][-a-z0-9.]*/)?[A-Za-z0-9]([-A-Za-z0-9_.]{0,61}[A-Za-z0-9])?$'))
                    temperature:
                      description: Temperature says where the soil's temperature is
                        read. With it, readings from frozen soil are set aside.
                      properties:
                        calibration:
                          description: Calibration turns a value as sent into one
                            in the channel's unit.
                          properties:
                            offset:
                              description: 'Offset is then added, in the channel''s
                                unit. Default: 0.'
                              type: number
                            scale:
                              description: 'Scale multiplies the value as sent, such
                                as 0.2 for the millimetres in a bucket''s tip. Default:
                                1.'
                              type: number
                          type: object
                          x-kubernetes-validations:
                          - message: scale must not be zero
                            rule: '!has(self.scale) || self.scale != 0.0'
                        covers:
                          description: |-
                            Covers says which time a value stands for, in a channel that is not a soil sensor's: the
                            interval Before its time, the interval After it, or the whole local Day of its date.
                            Default: Before.
                          enum:
                          - Before
                          - After
                          - Day
                          type: string
                        device:
                          description: |-
                            Device is the EUI, name or MQTT topic of the device that sends the values, or the name or
                            serial number of the logger. Default: any device.
                          maxLength: 128
                          type: string
                        exclude:
                          description: Exclude lists periods whose values are not
                            used, such as days on the workbench. They stay stored.
                          items:
                            description: TimeRange is a period that includes both
                              of its ends.
                            properties:
                              from:
                                description: 'From is the first moment, such as "2025-06-01T00:00:00Z".
                                  Default: the start of the record.'
                                format: date-time
                                maxLength: 35
                                pattern: ^[-0-9]{10}T[:0-9]{8}(\.[0-9]+)?(Z|[+-](0[0-9]|1[0-4]):[0-5][0-9])$
                                title: a time such as 2025-06-01T00:00:00Z
                                type: string
                              to:
                                description: 'To is the last moment. Default: no end.'
                                format: date-time
                                maxLength: 35
                                pattern: ^[-0-9]{10}T[:0-9]{8}(\.[0-9]+)?(Z|[+-](0[0-9]|1[0-4]):[0-5][0-9])$
                                title: a time such as 2025-06-01T00:00:00Z
                                type: string
                            type: object
                            x-kubernetes-validations:
                            - message: needs from, to or both
                              rule: has(self.from) || has(self.to)
                            - message: from must not be after to
                              rule: '!has(self.from) || !has(self.to) || timestamp(self.from)
                                <= timestamp(self.to)'
                          maxItems: 64
                          type: array
                          x-kubernetes-list-type: atomic
                        faultCodes:
                          description: |-
                            FaultCodes are values, as sent, that stand for a fault, such as a Watermark's 240 and 255.
                            The usual codes of METER and Campbell loggers, such as -9999 and -7999, need no listing.
                          items:
                            type: number
                          maxItems: 16
                          type: array
                          x-kubernetes-list-type: atomic
                        formerDevices:
                          description: FormerDevices are devices that this one replaced.
                            Their readings stay part of the record.
                          items:
                            maxLength: 128
                            type: string
                          maxItems: 8
                          type: array
                          x-kubernetes-list-type: atomic
                        ignoreOffset:
                          description: |-
                            IgnoreOffset reads every time in the channel's zone, whatever zone or offset it is written
                            with. It is for a device that writes its local time with a Z.
                          type: boolean
                        key:
                          description: |-
                            Key is a column in a file or a path in a message. A column's letter case and spaces do not
                            matter, and its unit may be left off. A path starts at the decoded payload, with dots for
                            nested values and brackets for an array's item: "water_SOIL", "water_potential.value" or
                            "messages[measurementId=4103].measurementValue".
                          maxLength: 256
                          minLength: 1
                          type: string
                        timeZone:
                          description: |-
                            TimeZone is that of the device's clock, as a name such as Europe/Berlin or UTC, or as an offset
                            such as "-03:00". It applies to times that name no zone, as they arrive, and gives the
                            channel's midnight. Default: spec.files.utcOffset in files, and else spec.timeZone.
                          maxLength: 64
                          pattern: ^([+-](0[0-9]|1[0-4]):[0-5][0-9]|[A-Za-z][-+/_A-Za-z0-9]*)$
                          title: a zone such as Europe/Berlin, or an offset such as
                            -03:00
                          type: string
                          x-kubernetes-validations:
                          - message: must be an IANA time zone, such as Europe/Berlin,
                              or an offset
                            rule: self != 'Local' && (self.matches('^[+-]') || timestamp('2025-01-01T00:00:00Z').getHours(self)
                              >= 0)
                        unit:
                          description: 'Unit is celsius, fahrenheit or kelvin. Default:
                            celsius.'
                          enum:
                          - celsius
                          - fahrenheit
                          - kelvin
                          type: string
                        validRange:
                          description: |-
                            ValidRange bounds the values, as sent, that the instrument can measure. Others are set aside.
                            Default: whatever is physically possible.
                          properties:
                            max:
                              description: Max is the highest valid value, as sent.
                              type: number
                            min:
                              description: Min is the lowest valid value, as sent.
                              type: number
                          type: object
                          x-kubernetes-validations:
                          - message: min must be below max
                            rule: '!has(self.min) || !has(self.max) || self.min <
                              self.max'
                        where:
                          additionalProperties:
                            type: string
                          description: |-
                            Where keeps only the rows, or the messages, in which each of these columns or tags has the
                            given value, as in {depth_cm: "30"}. Quote numbers in YAML. Readings are stored under it as
                            under the key, so after an edit send the files again.
                          maxProperties: 8
                          type: object
                      required:
                      - key
                      type: object
                      x-kubernetes-validations:
                      - message: covers does not apply to a soil sensor, whose values
                          hold at their own time
                        rule: '!has(self.covers)'
                  required:
                  - depthMeters
                  - name
                  type: object
                  x-kubernetes-validations:
                  - message: needs moisture, head or both
                    rule: has(self.moisture) || has(self.head)
                maxItems: 32
                minItems: 1
                type: array
                x-kubernetes-list-map-keys:
                - name
                x-kubernetes-list-type: map
                x-kubernetes-validations:
                - message: sensors of one node share a pod, so their nodeSelectors
                    must not give one label different values
                  rule: 'self.all(a, !has(a.nodeSelector) || self.all(b, !has(b.nodeSelector)
                    || (has(a.node) ? a.node : a.name) != (has(b.node) ? b.node :
                    b.name) || a.nodeSelector.all(k, !(k in b.nodeSelector) || a.nodeSelector[k]
                    == b.nodeSelector[k])))'
              simulation:
                description: Simulation makes a simulated soil stand in for real sensors.
                properties:
                  historyDays:
                    description: HistoryDays is how many days before the field's creation
                      the simulation starts, at midnight. Default 10.
                    format: int32
                    maximum: 366
                    minimum: 0
                    type: integer
                  initialHeadMeters:
                    description: InitialHeadMeters is the pressure head throughout
                      the column at the start, in metres.
                    maximum: 0
                    minimum: -1000
                    type: number
                    x-kubernetes-validations:
                    - message: must be from -1000 to 0 metres of water, negative when
                        unsaturated
                      rule: self >= -1000.0 && self <= 0.0
                  interval:
                    description: Interval is the time between readings, from 1m to
                      24h. Default 4m.
                    maxLength: 21
                    minLength: 2
                    pattern: ^([0-9]{1,6}h)?([0-9]{1,6}m)?([0-9]{1,6}s)?$
                    title: whole hours, minutes and seconds, such as 90s, 20m or 1h30m
                    type: string
                    x-kubernetes-validations:
                    - message: must be from 1m to 24h
                      rule: duration(self) >= duration('1m') && duration(self) <=
                        duration('24h')
                  irrigation:
                    description: |-
                      Irrigation is the schedule on which the simulated soil is watered.
                      The default is surface.irrigationSchedule, or no water if there is none.
                    items:
                      description: |-
                        IrrigationRun is irrigation that recurs at one time of day, in spec.timeZone (UTC if there is
                        none). It runs every day unless days or everyDays says otherwise. Runs that overlap add up.
                      properties:
                        amountMm:
                          description: AmountMm is the depth of water that one run
                            applies, in mm.
                          type: number
                          x-kubernetes-validations:
                          - message: must be from 0.1 to 500 millimetres
                            rule: self >= 0.1 && self <= 500.0
                        days:
                          description: 'Days limits the run to these days of the week.
                            Default: all.'
                          items:
                            description: Weekday is a day of the week.
                            enum:
                            - Mon
                            - Tue
                            - Wed
                            - Thu
                            - Fri
                            - Sat
                            - Sun
                            type: string
                          maxItems: 7
                          type: array
                          x-kubernetes-list-type: atomic
                        duration:
                          description: Duration is how long the water runs, from 1m
                            to 24h.
                          maxLength: 21
                          minLength: 2
                          pattern: ^([0-9]{1,6}h)?([0-9]{1,6}m)?([0-9]{1,6}s)?$
                          title: whole hours, minutes and seconds, such as 90s, 20m
                            or 1h30m
                          type: string
                          x-kubernetes-validations:
                          - message: must be from 1m to 24h
                            rule: duration(self) >= duration('1m') && duration(self)
                              <= duration('24h')
                        everyDays:
                          description: 'EveryDays limits the run to firstDate and
                            every so many days after it. Default: 1.'
                          format: int32
                          maximum: 366
                          minimum: 1
                          type: integer
                        firstDate:
                          description: 'FirstDate is the first day on which the run
                            may start, such as "2025-05-01". Default: no limit.'
                          format: date
                          maxLength: 10
                          type: string
                        lastDate:
                          description: 'LastDate is the last day on which the run
                            may start. Default: no limit.'
                          format: date
                          maxLength: 10
                          type: string
                        start:
                          description: Start is the time of day on a 24-hour clock,
                            such as "06:00". Quote it in YAML.
                          maxLength: 5
                          pattern: ^([01][0-9]|2[0-3]):[0-5][0-9]$
                          title: a time of day, such as 06:00
                          type: string
                      required:
                      - amountMm
                      - duration
                      - start
                      type: object
                      x-kubernetes-validations:
                      - message: everyDays counts from firstDate, so give that too
                        rule: '!has(self.everyDays) || has(self.firstDate)'
                      - message: firstDate must not be after lastDate
                        rule: '!has(self.firstDate) || !has(self.lastDate) || self.firstDate
                          <= self.lastDate'
                    maxItems: 64
                    type: array
                    x-kubernetes-list-type: atomic
                  layers:
                    description: |-
                      Layers are the true parameters of each layer of the soil, which the estimator never sees.
                      All but airEntryMeters are required.
                    items:
                      description: Hydraulics are a soil's van Genuchten-Mualem parameters.
                      properties:
                        airEntryMeters:
                          description: AirEntryMeters is the head above which the
                            soil is saturated, in metres. Default 0; -0.02 suits clays.
                          maximum: 0
                          minimum: -1
                          type: number
                          x-kubernetes-validations:
                          - message: must be from -1 to 0 metres of water, negative
                              when unsaturated
                            rule: self >= -1.0 && self <= 0.0
                        alphaPerMeter:
                          description: 'AlphaPerMeter is van Genuchten''s α, in 1/m:
                            100 times its value in 1/cm.'
                          maximum: 100
                          minimum: 0.1
                          type: number
                          x-kubernetes-validations:
                          - message: must be from 0.1 to 100 per metre, not per centimetre
                            rule: self >= 0.1 && self <= 100.0
                        kSatMetersPerSecond:
                          description: 'KSatMetersPerSecond is the saturated conductivity,
                            in m/s: its value in cm/day over 8,640,000.'
                          maximum: 0.01
                          minimum: 1e-11
                          type: number
                          x-kubernetes-validations:
                          - message: must be from 1e-11 to 0.01 metres per second,
                              not centimetres per day
                            rule: self >= 1e-11 && self <= 0.01
                        shapeN:
                          description: ShapeN is van Genuchten's n, which has no unit.
                          maximum: 15
                          minimum: 1.01
                          type: number
                          x-kubernetes-validations:
                          - message: must be from 1.01 to 15 as van Genuchten's n
                              itself, not its logarithm
                            rule: self >= 1.01 && self <= 15.0
                        thetaR:
                          description: ThetaR is the residual moisture, in m³/m³.
                          maximum: 0.6
                          minimum: 0
                          type: number
                          x-kubernetes-validations:
                          - message: must be from 0 to 0.6 m³/m³, not percent
                            rule: self >= 0.0 && self <= 0.6
                        thetaS:
                          description: ThetaS is the moisture at saturation, in m³/m³.
                          maximum: 1
                          minimum: 0.05
                          type: number
                          x-kubernetes-validations:
                          - message: must be from 0.05 to 1 m³/m³, not percent
                            rule: self >= 0.05 && self <= 1.0
                      type: object
                      x-kubernetes-validations:
                      - fieldPath: .thetaR
                        message: must be below thetaS
                        rule: '!has(self.thetaR) || !has(self.thetaS) || self.thetaR
                          < self.thetaS'
                    maxItems: 8
                    minItems: 1
                    type: array
                    x-kubernetes-list-type: atomic
                    x-kubernetes-validations:
                    - message: each layer needs thetaS, thetaR, alphaPerMeter, shapeN
                        and kSatMetersPerSecond
                      rule: self.all(l, has(l.thetaS) && has(l.thetaR) && has(l.alphaPerMeter)
                        && has(l.shapeN) && has(l.kSatMetersPerSecond))
                  referenceETMmPerDay:
                    description: ReferenceETMmPerDay is the reference evapotranspiration,
                      in millimetres a day. Default 0.
                    maximum: 20
                    minimum: 0
                    type: number
                  seed:
                    description: Seed fixes the sensors' noise. Default 0.
                    format: int32
                    maximum: 2147483647
                    minimum: 0
                    type: integer
                required:
                - initialHeadMeters
                - layers
                type: object
              soil:
                description: Soil is the column whose moisture is estimated.
                properties:
                  bottom:
                    description: Bottom is what lies under the column. By default,
                      water drains freely.
                    properties:
                      type:
                        description: |-
                          Type is FreeDrainage where water leaves under gravity, WaterTable where groundwater
                          holds the head, or Sealed where no water passes.
                        enum:
                        - FreeDrainage
                        - WaterTable
                        - Sealed
                        type: string
                      waterTableMeters:
                        description: |-
                          WaterTableMeters is the depth of the water table, in metres below the surface.
                          By default it is at the bottom of the column.
                        maximum: 30
                        minimum: 0.05
                        type: number
                        x-kubernetes-validations:
                        - message: must be from 0.05 to 30 metres, not centimetres
                          rule: self >= 0.05 && self <= 30.0
                    required:
                    - type
                    type: object
                    x-kubernetes-validations:
                    - fieldPath: .waterTableMeters
                      message: needs type WaterTable
                      rule: self.type == 'WaterTable' || !has(self.waterTableMeters)
                  compartments:
                    description: Compartments is the number of slices in which moisture
                      is estimated. Default 32.
                    format: int32
                    maximum: 256
                    minimum: 4
                    type: integer
                  depthMeters:
                    description: DepthMeters is the depth of the column, in metres.
                      It should reach below the roots and the deepest sensor.
                    maximum: 20
                    minimum: 0.05
                    type: number
                    x-kubernetes-validations:
                    - message: must be from 0.05 to 20 metres, not centimetres
                      rule: self >= 0.05 && self <= 20.0
                  layers:
                    description: |-
                      Layers are the soil's horizons from the surface down, at most 8. Each has its own parameters.
                      The default is one layer of unknown soil.
                    items:
                      description: 'Layer is one soil horizon and what is known of
                        it beforehand. That is only a start: the readings correct
                        it.'
                      properties:
                        bottomMeters:
                          description: BottomMeters is the depth at which the layer
                            ends, in metres below the surface.
                          maximum: 20
                          minimum: 0.01
                          type: number
                          x-kubernetes-validations:
                          - message: must be from 0.01 to 20 metres, not centimetres
                            rule: self >= 0.01 && self <= 20.0
                        laboratory:
                          description: Laboratory holds parameters measured on a sample.
                            Each one given outranks the texture's.
                          properties:
                            airEntryMeters:
                              description: AirEntryMeters is the head above which
                                the soil is saturated, in metres. Default 0; -0.02
                                suits clays.
                              maximum: 0
                              minimum: -1
                              type: number
                              x-kubernetes-validations:
                              - message: must be from -1 to 0 metres of water, negative
                                  when unsaturated
                                rule: self >= -1.0 && self <= 0.0
                            alphaPerMeter:
                              description: 'AlphaPerMeter is van Genuchten''s α, in
                                1/m: 100 times its value in 1/cm.'
                              maximum: 100
                              minimum: 0.1
                              type: number
                              x-kubernetes-validations:
                              - message: must be from 0.1 to 100 per metre, not per
                                  centimetre
                                rule: self >= 0.1 && self <= 100.0
                            kSatMetersPerSecond:
                              description: 'KSatMetersPerSecond is the saturated conductivity,
                                in m/s: its value in cm/day over 8,640,000.'
                              maximum: 0.01
                              minimum: 1e-11
                              type: number
                              x-kubernetes-validations:
                              - message: must be from 1e-11 to 0.01 metres per second,
                                  not centimetres per day
                                rule: self >= 1e-11 && self <= 0.01
                            shapeN:
                              description: ShapeN is van Genuchten's n, which has
                                no unit.
                              maximum: 15
                              minimum: 1.01
                              type: number
                              x-kubernetes-validations:
                              - message: must be from 1.01 to 15 as van Genuchten's
                                  n itself, not its logarithm
                                rule: self >= 1.01 && self <= 15.0
                            thetaR:
                              description: ThetaR is the residual moisture, in m³/m³.
                              maximum: 0.6
                              minimum: 0
                              type: number
                              x-kubernetes-validations:
                              - message: must be from 0 to 0.6 m³/m³, not percent
                                rule: self >= 0.0 && self <= 0.6
                            thetaS:
                              description: ThetaS is the moisture at saturation, in
                                m³/m³.
                              maximum: 1
                              minimum: 0.05
                              type: number
                              x-kubernetes-validations:
                              - message: must be from 0.05 to 1 m³/m³, not percent
                                rule: self >= 0.05 && self <= 1.0
                          type: object
                          x-kubernetes-validations:
                          - fieldPath: .thetaR
                            message: must be below thetaS
                            rule: '!has(self.thetaR) || !has(self.thetaS) || self.thetaR
                              < self.thetaS'
                        texture:
                          description: Texture is the layer's USDA texture class.
                            By default it is unknown.
                          enum:
                          - Sand
                          - LoamySand
                          - SandyLoam
                          - Loam
                          - Silt
                          - SiltLoam
                          - SandyClayLoam
                          - ClayLoam
                          - SiltyClayLoam
                          - SandyClay
                          - SiltyClay
                          - Clay
                          type: string
                      required:
                      - bottomMeters
                      type: object
                    maxItems: 8
                    type: array
                    x-kubernetes-list-type: atomic
                    x-kubernetes-validations:
                    - message: bottomMeters must grow from each layer to the next
                      rule: self.map(l, l.bottomMeters).isSorted() && self.all(l,
                        self.exists_one(o, o.bottomMeters == l.bottomMeters))
                required:
                - depthMeters
                type: object
                x-kubernetes-validations:
                - fieldPath: .layers
                  message: the last layer's bottomMeters must equal depthMeters
                  rule: '!has(self.layers) || self.layers.size() == 0 || self.layers[self.layers.size()
                    - 1].bottomMeters == self.depthMeters'
                - fieldPath: .compartments
                  message: must be at least the number of layers
                  rule: '!has(self.layers) || !has(self.compartments) || self.compartments
                    >= self.layers.size()'
              storage:
                description: Storage sets where readings are kept, and for how long.
                properties:
                  className:
                    description: |-
                      ClassName is the StorageClass of the volume claims. The default is the cluster's.
                      A change applies to claims that are not bound yet.
                    maxLength: 253
                    pattern: ^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$
                    title: the name of a Kubernetes object
                    type: string
                  ephemeral:
                    description: |-
                      Ephemeral keeps readings in the pods' scratch space, with no volume claims. A pod that is
                      replaced refills from its peers; if all go at once, the readings are lost. It cannot be changed. Default false.
                    type: boolean
                  keepVolumes:
                    description: |-
                      KeepVolumes leaves the volume claims in place when the field is deleted or a sensor is removed.
                      A field of the same name takes them up again, with the token that the operator made. Default false: they are deleted.
                    type: boolean
                  retentionDays:
                    description: |-
                      RetentionDays is how long readings and past estimates are kept, in days before the newest reading.
                      It is also how far back the estimator remembers. Default 730.
                    format: int32
                    maximum: 36600
                    minimum: 7
                    type: integer
                  size:
                    description: |-
                      Size is the size of each pod's volume, from 16Mi. Default 1Gi.
                      Volumes grow with it if their class allows, and never shrink. In scratch space it limits the store's file.
                    maxLength: 24
                    pattern: ^[0-9]{1,15}(\.[0-9]{1,6})?([KMGT]i|[mkMGT])?$
                    title: an amount such as 100m, 2 or 512Mi
                    x-kubernetes-int-or-string: true
                    x-kubernetes-validations:
                    - message: must be at least 16Mi
                      rule: 'type(self) == int ? self >= 16777216 : !self.matches(''^[0-9.]+[KMGTmki]*$'')
                        || quantity(self).compareTo(quantity(''16Mi'')) >= 0'
                    - message: must be an amount such as 100m, 2 or 512Mi
                      rule: type(self) != int || self >= 0 && self < 1000000000000000
                type: object
                x-kubernetes-validations:
                - fieldPath: .ephemeral
                  message: makes no volume claims, so it excludes className and keepVolumes
                  rule: '!has(self.ephemeral) || !self.ephemeral || !has(self.className)
                    && !(has(self.keepVolumes) && self.keepVolumes)'
              surface:
                description: |-
                  Surface says where rain, irrigation and reference evapotranspiration are read.
                  One that is not declared is zero, except evapotranspiration under a crop, which is learnt.
                properties:
                  irrigation:
                    description: Irrigation is the depth of water applied, from a
                      flow meter or a log.
                    properties:
                      calibration:
                        description: Calibration turns a value as sent into one in
                          the channel's unit.
                        properties:
                          offset:
                            description: 'Offset is then added, in the channel''s
                              unit. Default: 0.'
                            type: number
                          scale:
                            description: 'Scale multiplies the value as sent, such
                              as 0.2 for the millimetres in a bucket''s tip. Default:
                              1.'
                            type: number
                        type: object
                        x-kubernetes-validations:
                        - message: scale must not be zero
                          rule: '!has(self.scale) || self.scale != 0.0'
                      covers:
                        description: |-
                          Covers says which time a value stands for, in a channel that is not a soil sensor's: the
                          interval Before its time, the interval After it, or the whole local Day of its date.
                          Default: Before.
                        enum:
                        - Before
                        - After
                        - Day
                        type: string
                      device:
                        description: |-
                          Device is the EUI, name or MQTT topic of the device that sends the values, or the name or
                          serial number of the logger. Default: any device.
                        maxLength: 128
                        type: string
                      exclude:
                        description: Exclude lists periods whose values are not used,
                          such as days on the workbench. They stay stored.
                        items:
                          description: TimeRange is a period that includes both of
                            its ends.
                          properties:
                            from:
                              description: 'From is the first moment, such as "2025-06-01T00:00:00Z".
                                Default: the start of the record.'
                              format: date-time
                              maxLength: 35
                              pattern: ^[-0-9]{10}T[:0-9]{8}(\.[0-9]+)?(Z|[+-](0[0-9]|1[0-4]):[0-5][0-9])$
                              title: a time such as 2025-06-01T00:00:00Z
                              type: string
                            to:
                              description: 'To is the last moment. Default: no end.'
                              format: date-time
                              maxLength: 35
                              pattern: ^[-0-9]{10}T[:0-9]{8}(\.[0-9]+)?(Z|[+-](0[0-9]|1[0-4]):[0-5][0-9])$
                              title: a time such as 2025-06-01T00:00:00Z
                              type: string
                          type: object
                          x-kubernetes-validations:
                          - message: needs from, to or both
                            rule: has(self.from) || has(self.to)
                          - message: from must not be after to
                            rule: '!has(self.from) || !has(self.to) || timestamp(self.from)
                              <= timestamp(self.to)'
                        maxItems: 64
                        type: array
                        x-kubernetes-list-type: atomic
                      faultCodes:
                        description: |-
                          FaultCodes are values, as sent, that stand for a fault, such as a Watermark's 240 and 255.
                          The usual codes of METER and Campbell loggers, such as -9999 and -7999, need no listing.
                        items:
                          type: number
                        maxItems: 16
                        type: array
                        x-kubernetes-list-type: atomic
                      formerDevices:
                        description: FormerDevices are devices that this one replaced.
                          Their readings stay part of the record.
                        items:
                          maxLength: 128
                          type: string
                        maxItems: 8
                        type: array
                        x-kubernetes-list-type: atomic
                      ignoreOffset:
                        description: |-
                          IgnoreOffset reads every time in the channel's zone, whatever zone or offset it is written
                          with. It is for a device that writes its local time with a Z.
                        type: boolean
                      interval:
                        description: |-
                          Interval is the time that one value covers, from 1s to 168h. Default: the channel's usual
                          spacing so far; for events, the step in which they fall. For HeldRate it is the longest that
                          a rate above zero holds, by default 24h; for RunTotal, the longest gap within a run, by default 6h.
                        maxLength: 21
                        minLength: 2
                        pattern: ^([0-9]{1,6}h)?([0-9]{1,6}m)?([0-9]{1,6}s)?$
                        title: whole hours, minutes and seconds, such as 90s, 20m
                          or 1h30m
                        type: string
                        x-kubernetes-validations:
                        - message: must be from 1s to 168h
                          rule: duration(self) >= duration('1s') && duration(self)
                            <= duration('168h')
                      key:
                        description: |-
                          Key is a column in a file or a path in a message. A column's letter case and spaces do not
                          matter, and its unit may be left off. A path starts at the decoded payload, with dots for
                          nested values and brackets for an array's item: "water_SOIL", "water_potential.value" or
                          "messages[measurementId=4103].measurementValue".
                        maxLength: 256
                        minLength: 1
                        type: string
                      mode:
                        description: |-
                          Mode says what a value stands for. Amount, the default, is the depth in the interval that
                          ends at its time, and Rate the mean rate over that interval. Total is a running total, and
                          DailyTotal one that starts again at local midnight. Events are amounts sent only when there
                          is one, such as a bucket's tips or a log of irrigations, so that silence means zero.
                          EventTotal is the running total of such events, and RunTotal a counter that starts again with
                          each run. HeldRate is a rate that holds until the next value, such as a flow that is logged
                          when it changes; a valve's on and off count as 1 and 0.
                        enum:
                        - Amount
                        - Rate
                        - Total
                        - DailyTotal
                        - Events
                        - EventTotal
                        - RunTotal
                        - HeldRate
                        type: string
                      per:
                        description: 'Per is the time unit of a Rate or HeldRate,
                          from 1s to 24h: 24h for mm a day. Default: 1h.'
                        maxLength: 21
                        minLength: 2
                        pattern: ^([0-9]{1,6}h)?([0-9]{1,6}m)?([0-9]{1,6}s)?$
                        title: whole hours, minutes and seconds, such as 90s, 20m
                          or 1h30m
                        type: string
                        x-kubernetes-validations:
                        - message: must be from 1s to 24h
                          rule: duration(self) >= duration('1s') && duration(self)
                            <= duration('24h')
                      reference:
                        description: |-
                          Reference is the crop that a referenceET is for: Short, which is grass (ETo), or Tall, which is
                          alfalfa (ETr) and is divided by 1.4. Default: Short.
                        enum:
                        - Short
                        - Tall
                        type: string
                      timeZone:
                        description: |-
                          TimeZone is that of the device's clock, as a name such as Europe/Berlin or UTC, or as an offset
                          such as "-03:00". It applies to times that name no zone, as they arrive, and gives the
                          channel's midnight. Default: spec.files.utcOffset in files, and else spec.timeZone.
                        maxLength: 64
                        pattern: ^([+-](0[0-9]|1[0-4]):[0-5][0-9]|[A-Za-z][-+/_A-Za-z0-9]*)$
                        title: a zone such as Europe/Berlin, or an offset such as
                          -03:00
                        type: string
                        x-kubernetes-validations:
                        - message: must be an IANA time zone, such as Europe/Berlin,
                            or an offset
                          rule: self != 'Local' && (self.matches('^[+-]') || timestamp('2025-01-01T00:00:00Z').getHours(self)
                            >= 0)
                      unit:
                        description: |-
                          Unit is mm, cm, m or inch. With spec.irrigationSystem, irrigation may also be a volume (liters,
                          cubicMeters or US gallons) or a valve's running time (seconds, minutes or hours). Default: mm.
                        enum:
                        - mm
                        - cm
                        - m
                        - inch
                        - liters
                        - cubicMeters
                        - gallons
                        - seconds
                        - minutes
                        - hours
                        type: string
                      validRange:
                        description: |-
                          ValidRange bounds the values, as sent, that the instrument can measure. Others are set aside.
                          Default: whatever is physically possible.
                        properties:
                          max:
                            description: Max is the highest valid value, as sent.
                            type: number
                          min:
                            description: Min is the lowest valid value, as sent.
                            type: number
                        type: object
                        x-kubernetes-validations:
                        - message: min must be below max
                          rule: '!has(self.min) || !has(self.max) || self.min < self.max'
                      where:
                        additionalProperties:
                          type: string
                        description: |-
                          Where keeps only the rows, or the messages, in which each of these columns or tags has the
                          given value, as in {depth_cm: "30"}. Quote numbers in YAML. Readings are stored under it as
                          under the key, so after an edit send the files again.
                        maxProperties: 8
                        type: object
                      wrapsAt:
                        description: |-
                          WrapsAt is the value, as sent, at which a total rolls over to zero, such as 65536.
                          Default: a total that falls has been reset.
                        maximum: 1000000000000
                        minimum: 1
                        type: number
                    required:
                    - key
                    type: object
                    x-kubernetes-validations:
                    - message: per needs mode Rate or HeldRate
                      rule: '!has(self.per) || (has(self.mode) && self.mode in [''Rate'',
                        ''HeldRate''])'
                    - message: covers needs mode Amount, Rate or Events
                      rule: '!has(self.covers) || !has(self.mode) || self.mode in
                        [''Amount'', ''Rate'', ''Events'']'
                    - message: covers After needs interval
                      rule: '!has(self.covers) || self.covers != ''After'' || has(self.interval)'
                    - message: wrapsAt needs mode Total or EventTotal
                      rule: '!has(self.wrapsAt) || (has(self.mode) && self.mode in
                        [''Total'', ''EventTotal''])'
                  irrigationSchedule:
                    description: IrrigationSchedule declares the irrigation of a field
                      that has no flow meter.
                    items:
                      description: |-
                        IrrigationRun is irrigation that recurs at one time of day, in spec.timeZone (UTC if there is
                        none). It runs every day unless days or everyDays says otherwise. Runs that overlap add up.
                      properties:
                        amountMm:
                          description: AmountMm is the depth of water that one run
                            applies, in mm.
                          type: number
                          x-kubernetes-validations:
                          - message: must be from 0.1 to 500 millimetres
                            rule: self >= 0.1 && self <= 500.0
                        days:
                          description: 'Days limits the run to these days of the week.
                            Default: all.'
                          items:
                            description: Weekday is a day of the week.
                            enum:
                            - Mon
                            - Tue
                            - Wed
                            - Thu
                            - Fri
                            - Sat
                            - Sun
                            type: string
                          maxItems: 7
                          type: array
                          x-kubernetes-list-type: atomic
                        duration:
                          description: Duration is how long the water runs, from 1m
                            to 24h.
                          maxLength: 21
                          minLength: 2
                          pattern: ^([0-9]{1,6}h)?([0-9]{1,6}m)?([0-9]{1,6}s)?$
                          title: whole hours, minutes and seconds, such as 90s, 20m
                            or 1h30m
                          type: string
                          x-kubernetes-validations:
                          - message: must be from 1m to 24h
                            rule: duration(self) >= duration('1m') && duration(self)
                              <= duration('24h')
                        everyDays:
                          description: 'EveryDays limits the run to firstDate and
                            every so many days after it. Default: 1.'
                          format: int32
                          maximum: 366
                          minimum: 1
                          type: integer
                        firstDate:
                          description: 'FirstDate is the first day on which the run
                            may start, such as "2025-05-01". Default: no limit.'
                          format: date
                          maxLength: 10
                          type: string
                        lastDate:
                          description: 'LastDate is the last day on which the run
                            may start. Default: no limit.'
                          format: date
                          maxLength: 10
                          type: string
                        start:
                          description: Start is the time of day on a 24-hour clock,
                            such as "06:00". Quote it in YAML.
                          maxLength: 5
                          pattern: ^([01][0-9]|2[0-3]):[0-5][0-9]$
                          title: a time of day, such as 06:00
                          type: string
                      required:
                      - amountMm
                      - duration
                      - start
                      type: object
                      x-kubernetes-validations:
                      - message: everyDays counts from firstDate, so give that too
                        rule: '!has(self.everyDays) || has(self.firstDate)'
                      - message: firstDate must not be after lastDate
                        rule: '!has(self.firstDate) || !has(self.lastDate) || self.firstDate
                          <= self.lastDate'
                    maxItems: 64
                    type: array
                    x-kubernetes-list-type: atomic
                  rain:
                    description: Rain is the rain gauge. Several fields may name the
                      same one.
                    properties:
                      calibration:
                        description: Calibration turns a value as sent into one in
                          the channel's unit.
                        properties:
                          offset:
                            description: 'Offset is then added, in the channel''s
                              unit. Default: 0.'
                            type: number
                          scale:
                            description: 'Scale multiplies the value as sent, such
                              as 0.2 for the millimetres in a bucket''s tip. Default:
                              1.'
                            type: number
                        type: object
                        x-kubernetes-validations:
                        - message: scale must not be zero
                          rule: '!has(self.scale) || self.scale != 0.0'
                      covers:
                        description: |-
                          Covers says which time a value stands for, in a channel that is not a soil sensor's: the
                          interval Before its time, the interval After it, or the whole local Day of its date.
                          Default: Before.
                        enum:
                        - Before
                        - After
                        - Day
                        type: string
                      device:
                        description: |-
                          Device is the EUI, name or MQTT topic of the device that sends the values, or the name or
                          serial number of the logger. Default: any device.
                        maxLength: 128
                        type: string
                      exclude:
                        description: Exclude lists periods whose values are not used,
                          such as days on the workbench. They stay stored.
                        items:
                          description: TimeRange is a period that includes both of
                            its ends.
                          properties:
                            from:
                              description: 'From is the first moment, such as "2025-06-01T00:00:00Z".
                                Default: the start of the record.'
                              format: date-time
                              maxLength: 35
                              pattern: ^[-0-9]{10}T[:0-9]{8}(\.[0-9]+)?(Z|[+-](0[0-9]|1[0-4]):[0-5][0-9])$
                              title: a time such as 2025-06-01T00:00:00Z
                              type: string
                            to:
                              description: 'To is the last moment. Default: no end.'
                              format: date-time
                              maxLength: 35
                              pattern: ^[-0-9]{10}T[:0-9]{8}(\.[0-9]+)?(Z|[+-](0[0-9]|1[0-4]):[0-5][0-9])$
                              title: a time such as 2025-06-01T00:00:00Z
                              type: string
                          type: object
                          x-kubernetes-validations:
                          - message: needs from, to or both
                            rule: has(self.from) || has(self.to)
                          - message: from must not be after to
                            rule: '!has(self.from) || !has(self.to) || timestamp(self.from)
                              <= timestamp(self.to)'
                        maxItems: 64
                        type: array
                        x-kubernetes-list-type: atomic
                      faultCodes:
                        description: |-
                          FaultCodes are values, as sent, that stand for a fault, such as a Watermark's 240 and 255.
                          The usual codes of METER and Campbell loggers, such as -9999 and -7999, need no listing.
                        items:
                          type: number
                        maxItems: 16
                        type: array
                        x-kubernetes-list-type: atomic
                      formerDevices:
                        description: FormerDevices are devices that this one replaced.
                          Their readings stay part of the record.
                        items:
                          maxLength: 128
                          type: string
                        maxItems: 8
                        type: array
                        x-kubernetes-list-type: atomic
                      ignoreOffset:
                        description: |-
                          IgnoreOffset reads every time in the channel's zone, whatever zone or offset it is written
                          with. It is for a device that writes its local time with a Z.
                        type: boolean
                      interval:
                        description: |-
                          Interval is the time that one value covers, from 1s to 168h. Default: the channel's usual
                          spacing so far; for events, the step in which they fall. For HeldRate it is the longest that
                          a rate above zero holds, by default 24h; for RunTotal, the longest gap within a run, by default 6h.
                        maxLength: 21
                        minLength: 2
                        pattern: ^([0-9]{1,6}h)?([0-9]{1,6}m)?([0-9]{1,6}s)?$
                        title: whole hours, minutes and seconds, such as 90s, 20m
                          or 1h30m
                        type: string
                        x-kubernetes-validations:
                        - message: must be from 1s to 168h
                          rule: duration(self) >= duration('1s') && duration(self)
                            <= duration('168h')
                      key:
                        description: |-
                          Key is a column in a file or a path in a message. A column's letter case and spaces do not
                          matter, and its unit may be left off. A path starts at the decoded payload, with dots for
                          nested values and brackets for an array's item: "water_SOIL", "water_potential.value" or
                          "messages[measurementId=4103].measurementValue".
                        maxLength: 256
                        minLength: 1
                        type: string
                      mode:
                        description: |-
                          Mode says what a value stands for. Amount, the default, is the depth in the interval that
                          ends at its time, and Rate the mean rate over that interval. Total is a running total, and
                          DailyTotal one that starts again at local midnight. Events are amounts sent only when there
                          is one, such as a bucket's tips or a log of irrigations, so that silence means zero.
                          EventTotal is the running total of such events, and RunTotal a counter that starts again with
                          each run. HeldRate is a rate that holds until the next value, such as a flow that is logged
                          when it changes; a valve's on and off count as 1 and 0.
                        enum:
                        - Amount
                        - Rate
                        - Total
                        - DailyTotal
                        - Events
                        - EventTotal
                        - RunTotal
                        - HeldRate
                        type: string
                      per:
                        description: 'Per is the time unit of a Rate or HeldRate,
                          from 1s to 24h: 24h for mm a day. Default: 1h.'
                        maxLength: 21
                        minLength: 2
                        pattern: ^([0-9]{1,6}h)?([0-9]{1,6}m)?([0-9]{1,6}s)?$
                        title: whole hours, minutes and seconds, such as 90s, 20m
                          or 1h30m
                        type: string
                        x-kubernetes-validations:
                        - message: must be from 1s to 24h
                          rule: duration(self) >= duration('1s') && duration(self)
                            <= duration('24h')
                      reference:
                        description: |-
                          Reference is the crop that a referenceET is for: Short, which is grass (ETo), or Tall, which is
                          alfalfa (ETr) and is divided by 1.4. Default: Short.
                        enum:
                        - Short
                        - Tall
                        type: string
                      timeZone:
                        description: |-
                          TimeZone is that of the device's clock, as a name such as Europe/Berlin or UTC, or as an offset
                          such as "-03:00". It applies to times that name no zone, as they arrive, and gives the
                          channel's midnight. Default: spec.files.utcOffset in files, and else spec.timeZone.
                        maxLength: 64
                        pattern: ^([+-](0[0-9]|1[0-4]):[0-5][0-9]|[A-Za-z][-+/_A-Za-z0-9]*)$
                        title: a zone such as Europe/Berlin, or an offset such as
                          -03:00
                        type: string
                        x-kubernetes-validations:
                        - message: must be an IANA time zone, such as Europe/Berlin,
                            or an offset
                          rule: self != 'Local' && (self.matches('^[+-]') || timestamp('2025-01-01T00:00:00Z').getHours(self)
                            >= 0)
                      unit:
                        description: |-
                          Unit is mm, cm, m or inch. With spec.irrigationSystem, irrigation may also be a volume (liters,
                          cubicMeters or US gallons) or a valve's running time (seconds, minutes or hours). Default: mm.
                        enum:
                        - mm
                        - cm
                        - m
                        - inch
                        - liters
                        - cubicMeters
                        - gallons
                        - seconds
                        - minutes
                        - hours
                        type: string
                      validRange:
                        description: |-
                          ValidRange bounds the values, as sent, that the instrument can measure. Others are set aside.
                          Default: whatever is physically possible.
                        properties:
                          max:
                            description: Max is the highest valid value, as sent.
                            type: number
                          min:
                            description: Min is the lowest valid value, as sent.
                            type: number
                        type: object
                        x-kubernetes-validations:
                        - message: min must be below max
                          rule: '!has(self.min) || !has(self.max) || self.min < self.max'
                      where:
                        additionalProperties:
                          type: string
                        description: |-
                          Where keeps only the rows, or the messages, in which each of these columns or tags has the
                          given value, as in {depth_cm: "30"}. Quote numbers in YAML. Readings are stored under it as
                          under the key, so after an edit send the files again.
                        maxProperties: 8
                        type: object
                      wrapsAt:
                        description: |-
                          WrapsAt is the value, as sent, at which a total rolls over to zero, such as 65536.
                          Default: a total that falls has been reset.
                        maximum: 1000000000000
                        minimum: 1
                        type: number
                    required:
                    - key
                    type: object
                    x-kubernetes-validations:
                    - message: per needs mode Rate or HeldRate
                      rule: '!has(self.per) || (has(self.mode) && self.mode in [''Rate'',
                        ''HeldRate''])'
                    - message: covers needs mode Amount, Rate or Events
                      rule: '!has(self.covers) || !has(self.mode) || self.mode in
                        [''Amount'', ''Rate'', ''Events'']'
                    - message: covers After needs interval
                      rule: '!has(self.covers) || self.covers != ''After'' || has(self.interval)'
                    - message: wrapsAt needs mode Total or EventTotal
                      rule: '!has(self.wrapsAt) || (has(self.mode) && self.mode in
                        [''Total'', ''EventTotal''])'
                  referenceET:
                    description: ReferenceET is the reference evapotranspiration,
                      ET0.
                    properties:
                      calibration:
                        description: Calibration turns a value as sent into one in
                          the channel's unit.
                        properties:
                          offset:
                            description: 'Offset is then added, in the channel''s
                              unit. Default: 0.'
                            type: number
                          scale:
                            description: 'Scale multiplies the value as sent, such
                              as 0.2 for the millimetres in a bucket''s tip. Default:
                              1.'
                            type: number
                        type: object
                        x-kubernetes-validations:
                        - message: scale must not be zero
                          rule: '!has(self.scale) || self.scale != 0.0'
                      covers:
                        description: |-
                          Covers says which time a value stands for, in a channel that is not a soil sensor's: the
                          interval Before its time, the interval After it, or the whole local Day of its date.
                          Default: Before.
                        enum:
                        - Before
                        - After
                        - Day
                        type: string
                      device:
                        description: |-
                          Device is the EUI, name or MQTT topic of the device that sends the values, or the name or
                          serial number of the logger. Default: any device.
                        maxLength: 128
                        type: string
                      exclude:
                        description: Exclude lists periods whose values are not used,
                          such as days on the workbench. They stay stored.
                        items:
                          description: TimeRange is a period that includes both of
                            its ends.
                          properties:
                            from:
                              description: 'From is the first moment, such as "2025-06-01T00:00:00Z".
                                Default: the start of the record.'
                              format: date-time
                              maxLength: 35
                              pattern: ^[-0-9]{10}T[:0-9]{8}(\.[0-9]+)?(Z|[+-](0[0-9]|1[0-4]):[0-5][0-9])$
                              title: a time such as 2025-06-01T00:00:00Z
                              type: string
                            to:
                              description: 'To is the last moment. Default: no end.'
                              format: date-time
                              maxLength: 35
                              pattern: ^[-0-9]{10}T[:0-9]{8}(\.[0-9]+)?(Z|[+-](0[0-9]|1[0-4]):[0-5][0-9])$
                              title: a time such as 2025-06-01T00:00:00Z
                              type: string
                          type: object
                          x-kubernetes-validations:
                          - message: needs from, to or both
                            rule: has(self.from) || has(self.to)
                          - message: from must not be after to
                            rule: '!has(self.from) || !has(self.to) || timestamp(self.from)
                              <= timestamp(self.to)'
                        maxItems: 64
                        type: array
                        x-kubernetes-list-type: atomic
                      faultCodes:
                        description: |-
                          FaultCodes are values, as sent, that stand for a fault, such as a Watermark's 240 and 255.
                          The usual codes of METER and Campbell loggers, such as -9999 and -7999, need no listing.
                        items:
                          type: number
                        maxItems: 16
                        type: array
                        x-kubernetes-list-type: atomic
                      formerDevices:
                        description: FormerDevices are devices that this one replaced.
                          Their readings stay part of the record.
                        items:
                          maxLength: 128
                          type: string
                        maxItems: 8
                        type: array
                        x-kubernetes-list-type: atomic
                      ignoreOffset:
                        description: |-
                          IgnoreOffset reads every time in the channel's zone, whatever zone or offset it is written
                          with. It is for a device that writes its local time with a Z.
                        type: boolean
                      interval:
                        description: |-
                          Interval is the time that one value covers, from 1s to 168h. Default: the channel's usual
                          spacing so far; for events, the step in which they fall. For HeldRate it is the longest that
                          a rate above zero holds, by default 24h; for RunTotal, the longest gap within a run, by default 6h.
                        maxLength: 21
                        minLength: 2
                        pattern: ^([0-9]{1,6}h)?([0-9]{1,6}m)?([0-9]{1,6}s)?$
                        title: whole hours, minutes and seconds, such as 90s, 20m
                          or 1h30m
                        type: string
                        x-kubernetes-validations:
                        - message: must be from 1s to 168h
                          rule: duration(self) >= duration('1s') && duration(self)
                            <= duration('168h')
                      key:
                        description: |-
                          Key is a column in a file or a path in a message. A column's letter case and spaces do not
                          matter, and its unit may be left off. A path starts at the decoded payload, with dots for
                          nested values and brackets for an array's item: "water_SOIL", "water_potential.value" or
                          "messages[measurementId=4103].measurementValue".
                        maxLength: 256
                        minLength: 1
                        type: string
                      mode:
                        description: |-
                          Mode says what a value stands for. Amount, the default, is the depth in the interval that
                          ends at its time, and Rate the mean rate over that interval. Total is a running total, and
                          DailyTotal one that starts again at local midnight. Events are amounts sent only when there
                          is one, such as a bucket's tips or a log of irrigations, so that silence means zero.
                          EventTotal is the running total of such events, and RunTotal a counter that starts again with
                          each run. HeldRate is a rate that holds until the next value, such as a flow that is logged
                          when it changes; a valve's on and off count as 1 and 0.
                        enum:
                        - Amount
                        - Rate
                        - Total
                        - DailyTotal
                        - Events
                        - EventTotal
                        - RunTotal
                        - HeldRate
                        type: string
                      per:
                        description: 'Per is the time unit of a Rate or HeldRate,
                          from 1s to 24h: 24h for mm a day. Default: 1h.'
                        maxLength: 21
                        minLength: 2
                        pattern: ^([0-9]{1,6}h)?([0-9]{1,6}m)?([0-9]{1,6}s)?$
                        title: whole hours, minutes and seconds, such as 90s, 20m
                          or 1h30m
                        type: string
                        x-kubernetes-validations:
                        - message: must be from 1s to 24h
                          rule: duration(self) >= duration('1s') && duration(self)
                            <= duration('24h')
                      reference:
                        description: |-
                          Reference is the crop that a referenceET is for: Short, which is grass (ETo), or Tall, which is
                          alfalfa (ETr) and is divided by 1.4. Default: Short.
                        enum:
                        - Short
                        - Tall
                        type: string
                      timeZone:
                        description: |-
                          TimeZone is that of the device's clock, as a name such as Europe/Berlin or UTC, or as an offset
                          such as "-03:00". It applies to times that name no zone, as they arrive, and gives the
                          channel's midnight. Default: spec.files.utcOffset in files, and else spec.timeZone.
                        maxLength: 64
                        pattern: ^([+-](0[0-9]|1[0-4]):[0-5][0-9]|[A-Za-z][-+/_A-Za-z0-9]*)$
                        title: a zone such as Europe/Berlin, or an offset such as
                          -03:00
                        type: string
                        x-kubernetes-validations:
                        - message: must be an IANA time zone, such as Europe/Berlin,
                            or an offset
                          rule: self != 'Local' && (self.matches('^[+-]') || timestamp('2025-01-01T00:00:00Z').getHours(self)
                            >= 0)
                      unit:
                        description: |-
                          Unit is mm, cm, m or inch. With spec.irrigationSystem, irrigation may also be a volume (liters,
                          cubicMeters or US gallons) or a valve's running time (seconds, minutes or hours). Default: mm.
                        enum:
                        - mm
                        - cm
                        - m
                        - inch
                        - liters
                        - cubicMeters
                        - gallons
                        - seconds
                        - minutes
                        - hours
                        type: string
                      validRange:
                        description: |-
                          ValidRange bounds the values, as sent, that the instrument can measure. Others are set aside.
                          Default: whatever is physically possible.
                        properties:
                          max:
                            description: Max is the highest valid value, as sent.
                            type: number
                          min:
                            description: Min is the lowest valid value, as sent.
                            type: number
                        type: object
                        x-kubernetes-validations:
                        - message: min must be below max
                          rule: '!has(self.min) || !has(self.max) || self.min < self.max'
                      where:
                        additionalProperties:
                          type: string
                        description: |-
                          Where keeps only the rows, or the messages, in which each of these columns or tags has the
                          given value, as in {depth_cm: "30"}. Quote numbers in YAML. Readings are stored under it as
                          under the key, so after an edit send the files again.
                        maxProperties: 8
                        type: object
                      wrapsAt:
                        description: |-
                          WrapsAt is the value, as sent, at which a total rolls over to zero, such as 65536.
                          Default: a total that falls has been reset.
                        maximum: 1000000000000
                        minimum: 1
                        type: number
                    required:
                    - key
                    type: object
                    x-kubernetes-validations:
                    - message: per needs mode Rate or HeldRate
                      rule: '!has(self.per) || (has(self.mode) && self.mode in [''Rate'',
                        ''HeldRate''])'
                    - message: covers needs mode Amount, Rate or Events
                      rule: '!has(self.covers) || !has(self.mode) || self.mode in
                        [''Amount'', ''Rate'', ''Events'']'
                    - message: covers After needs interval
                      rule: '!has(self.covers) || self.covers != ''After'' || has(self.interval)'
                    - message: wrapsAt needs mode Total or EventTotal
                      rule: '!has(self.wrapsAt) || (has(self.mode) && self.mode in
                        [''Total'', ''EventTotal''])'
                type: object
                x-kubernetes-validations:
                - message: 'irrigation is either measured or scheduled: give one of
                    irrigation and irrigationSchedule'
                  rule: '!has(self.irrigation) || !has(self.irrigationSchedule) ||
                    size(self.irrigationSchedule) == 0'
                - message: only referenceET has a reference
                  rule: '!(has(self.rain) && has(self.rain.reference)) && !(has(self.irrigation)
                    && has(self.irrigation.reference))'
                - message: 'the unit of rain and of referenceET is a depth: mm, cm,
                    m or inch'
                  rule: (!has(self.rain) || !has(self.rain.unit) || self.rain.unit
                    in ['mm', 'cm', 'm', 'inch']) && (!has(self.referenceET) || !has(self.referenceET.unit)
                    || self.referenceET.unit in ['mm', 'cm', 'm', 'inch'])
              suspend:
                description: |-
                  Suspend stops the operator from creating, changing or restarting anything of this field.
                  Running pods go on ingesting and estimating, their certificate is still renewed, and
                  status is still written. Default false.
                type: boolean
              timeZone:
                description: |-
                  TimeZone is the IANA zone, such as Europe/Berlin, of schedules, of crop dates and of
                  readings whose times carry no zone. Without it, schedules and dates are in UTC, and such
                  readings are refused. For a logger that stays on standard time, use a zone such as
                  Etc/GMT+7, which is seven hours behind UTC.
                maxLength: 64
                type: string
                x-kubernetes-validations:
                - message: must be an IANA time zone, such as Europe/Berlin
                  rule: self.matches('^[A-Z][-+A-Za-z0-9_/]*$') && self != 'Local'
                    && timestamp('2025-01-01T00:00:00Z').getHours(self) >= 0
              tuning:
                description: Tuning chooses the method and its values. The default
                  needs no tuning.
                properties:
                  dekf:
                    description: DEKF tunes the distributed extended Kalman filter,
                      which learns the retention curve.
                    properties:
                      consensusDecay:
                        description: ConsensusDecay is χa in μ(l) = a/(l+1)^χa. Default
                          0.1.
                        maximum: 1
                        minimum: 0
                        type: number
                      consensusGain:
                        description: ConsensusGain is a in μ(l) = a/(l+1)^χa. With
                          0 the filters ignore each other. Default 0.3.
                        maximum: 1
                        minimum: 0
                        type: number
                      convergence:
                        description: Convergence is the test that sets τ0, the time
                          at which the DMHE starts.
                        properties:
                          hold:
                            description: Hold is how long the test must pass without
                              a break. Default 24h.
                            maxLength: 21
                            minLength: 2
                            pattern: ^([0-9]{1,6}h)?([0-9]{1,6}m)?([0-9]{1,6}s)?$
                            title: whole hours, minutes and seconds, such as 90s,
                              20m or 1h30m
                            type: string
                            x-kubernetes-validations:
                            - message: must be from 0s to 720h
                              rule: duration(self) >= duration('0s') && duration(self)
                                <= duration('720h')
                          maxChange:
                            description: |-
                              MaxChange is the furthest that a filter may move between two evaluations. It must allow for
                              the jitter that each new permutation brings. Default 1.
                            maximum: 100
                            minimum: 0
                            type: number
                          maxDisagreement:
                            description: MaxDisagreement is the largest distance allowed
                              between two filters. Default 0.25.
                            maximum: 100
                            minimum: 0
                            type: number
                          minMoistureSpread:
                            description: |-
                              MinMoistureSpread is the standard deviation of moisture, in m³/m³, that head must explain in
                              some sensor's pairs. It keeps constant readings from converging. Default 0.005.
                            type: number
                            x-kubernetes-validations:
                            - message: must be from 0 to 0.2 m³/m³, not percent
                              rule: self >= 0.0 && self <= 0.2
                        type: object
                      covarianceInflation:
                        description: CovarianceInflation is b in λ(l) = b/(l+1). Default
                          0.5.
                        maximum: 10
                        minimum: 0
                        type: number
                      initialVariance:
                        description: InitialVariance is the diagonal of P(0), before
                          its random factor. Default 1, 0.16, 15 and 3.
                        properties:
                          alpha:
                            description: Alpha is in 1/m².
                            maximum: 1000000
                            minimum: 1e-12
                            type: number
                          shapeN:
                            description: ShapeN has no unit.
                            maximum: 1000000
                            minimum: 1e-12
                            type: number
                          thetaR:
                            description: ThetaR is in (m³/m³)².
                            maximum: 1000000
                            minimum: 1e-12
                            type: number
                          thetaS:
                            description: ThetaS is in (m³/m³)².
                            maximum: 1000000
                            minimum: 1e-12
                            type: number
                        type: object
                      maxPairs:
                        description: |-
                          MaxPairs is k_max, the most pairs that a filter keeps. The oldest go first, so fewer pairs
                          follow a changing soil sooner. An evaluation costs one exchange for each pair. Default 1000.
                        format: int32
                        maximum: 10000
                        minimum: 10
                        type: integer
                      measurementVariance:
                        description: MeasurementVariance is R, in (m³/m³)². Default
                          0.01.
                        maximum: 1000000
                        minimum: 1e-12
                        type: number
                      period:
                        description: Period is the time between the pairs of moisture
                          and head that a filter takes. Default 4m.
                        maxLength: 21
                        minLength: 2
                        pattern: ^([0-9]{1,6}h)?([0-9]{1,6}m)?([0-9]{1,6}s)?$
                        title: whole hours, minutes and seconds, such as 90s, 20m
                          or 1h30m
                        type: string
                        x-kubernetes-validations:
                        - message: must be from 1m to 24h
                          rule: duration(self) >= duration('1m') && duration(self)
                            <= duration('24h')
                      processVariance:
                        description: ProcessVariance is the diagonal of Q. Default
                          0.0225 for each.
                        properties:
                          alpha:
                            description: Alpha is in 1/m².
                            maximum: 1000000
                            minimum: 1e-12
                            type: number
                          shapeN:
                            description: ShapeN has no unit.
                            maximum: 1000000
                            minimum: 1e-12
                            type: number
                          thetaR:
                            description: ThetaR is in (m³/m³)².
                            maximum: 1000000
                            minimum: 1e-12
                            type: number
                          thetaS:
                            description: ThetaS is in (m³/m³)².
                            maximum: 1000000
                            minimum: 1e-12
                            type: number
                        type: object
                      sleep:
                        description: Sleep lets converged filters rest between evaluations.
                          Omitted, they run at every step.
                        properties:
                          interval:
                            description: Interval is the longest rest. Default 6h.
                            maxLength: 21
                            minLength: 2
                            pattern: ^([0-9]{1,6}h)?([0-9]{1,6}m)?([0-9]{1,6}s)?$
                            title: whole hours, minutes and seconds, such as 90s,
                              20m or 1h30m
                            type: string
                            x-kubernetes-validations:
                            - message: must be from 1m to 8760h
                              rule: duration(self) >= duration('1m') && duration(self)
                                <= duration('8760h')
                          wakeResidual:
                            description: |-
                              WakeResidual ends a rest once the curve misses a sensor's new pairs by this much on average,
                              in m³/m³. Default 0.02.
                            type: number
                            x-kubernetes-validations:
                            - message: must be from 0 to 0.5 m³/m³, not percent
                              rule: self >= 0.0 && self <= 0.5
                        type: object
                    type: object
                  dmhe:
                    description: DMHE tunes the distributed moving horizon estimator,
                      which follows the heads and K_sat.
                    properties:
                      arrivalCost:
                        description: ArrivalCost holds Π_L and μ_L, which tie the
                          window's start to the node's own last estimate.
                        properties:
                          headVariance:
                            description: HeadVariance is the diagonal of Π, in m².
                              Default 0.6.
                            maximum: 1000000
                            minimum: 1e-12
                            type: number
                          kSatWeight:
                            description: KSatWeight is μ, in s²/m². Default 1e11.
                            maximum: 1000000000000000000
                            minimum: 1
                            type: number
                        type: object
                      consensusCost:
                        description: ConsensusCost holds Π_C and μ_C, which tie the
                          window's start to the mean of the peers.
                        properties:
                          headVariance:
                            description: HeadVariance is the diagonal of Π, in m².
                              Default 0.6.
                            maximum: 1000000
                            minimum: 1e-12
                            type: number
                          kSatWeight:
                            description: KSatWeight is μ, in s²/m². Default 1e11.
                            maximum: 1000000000000000000
                            minimum: 1
                            type: number
                        type: object
                      headBoundsMeters:
                        description: HeadBoundsMeters is the set X. Default -1 to
                          -1e-6; lower it for soil that gets drier.
                        properties:
                          lower:
                            description: Lower is the driest head.
                            type: number
                            x-kubernetes-validations:
                            - message: must be from -1000 to -1e-09 metres, negative
                                in unsaturated soil
                              rule: self >= -1000.0 && self <= -1e-09
                          upper:
                            description: Upper is the wettest head.
                            type: number
                            x-kubernetes-validations:
                            - message: must be from -1000 to -1e-09 metres, negative
                                in unsaturated soil
                              rule: self >= -1000.0 && self <= -1e-09
                        required:
                        - lower
                        - upper
                        type: object
                        x-kubernetes-validations:
                        - message: lower must be below upper
                          rule: self.lower < self.upper
                      horizon:
                        description: Horizon is N, the number of periods in the window.
                          Default 12.
                        format: int32
                        maximum: 100
                        minimum: 1
                        type: integer
                      kSatBoundsMetersPerSecond:
                        description: KSatBoundsMetersPerSecond bounds K_sat. Default
                          1e-7 to 1e-5.
                        properties:
                          lower:
                            description: Lower is the least conductivity.
                            type: number
                            x-kubernetes-validations:
                            - message: must be from 1e-12 to 0.01 m/s, not cm/day
                              rule: self >= 1e-12 && self <= 0.01
                          upper:
                            description: Upper is the greatest conductivity.
                            type: number
                            x-kubernetes-validations:
                            - message: must be from 1e-12 to 0.01 m/s, not cm/day
                              rule: self >= 1e-12 && self <= 0.01
                        required:
                        - lower
                        - upper
                        type: object
                        x-kubernetes-validations:
                        - message: lower must be below upper
                          rule: self.lower < self.upper
                      maxDisturbanceMeters:
                        description: |-
                          MaxDisturbanceMeters is the set W: the furthest that a head may depart from the model in one
                          period. Omitted, it is unbounded.
                        maximum: 1000
                        minimum: 1e-06
                        type: number
                      maxResidual:
                        description: |-
                          MaxResidual is the set V: the furthest that a moisture may lie from its reading, in m³/m³.
                          Omitted, it is unbounded.
                        type: number
                        x-kubernetes-validations:
                        - message: must be from 1e-06 to 0.5 m³/m³, not percent
                          rule: self >= 1e-06 && self <= 0.5
                      measurementVariance:
                        description: MeasurementVariance is R, in (m³/m³)². Default
                          1.
                        maximum: 1000000
                        minimum: 1e-12
                        type: number
                      period:
                        description: Period is the time between estimates, under both
                          methods. Default 20m.
                        maxLength: 21
                        minLength: 2
                        pattern: ^([0-9]{1,6}h)?([0-9]{1,6}m)?([0-9]{1,6}s)?$
                        title: whole hours, minutes and seconds, such as 90s, 20m
                          or 1h30m
                        type: string
                        x-kubernetes-validations:
                        - message: must be from 1m to 24h
                          rule: duration(self) >= duration('1m') && duration(self)
                            <= duration('24h')
                      processVariance:
                        description: ProcessVariance is the diagonal of Q, in m².
                          Default 1.
                        maximum: 1000000
                        minimum: 1e-12
                        type: number
                      roundToleranceMeters:
                        description: |-
                          RoundToleranceMeters ends the rounds early, once no estimator has moved a head by this much
                          in a round. Default 0: every round runs.
                        maximum: 1
                        minimum: 0
                        type: number
                      rounds:
                        description: Rounds is p_max, the most rounds of consensus
                          in a period. Default 2.
                        format: int32
                        maximum: 20
                        minimum: 1
                        type: integer
                    type: object
                  method:
                    description: Method is Adaptive, the default, or Published.
                    enum:
                    - Adaptive
                    - Published
                    type: string
                  seed:
                    description: Seed fixes the random draws of Published. Adaptive
                      makes none. Default 0.
                    format: int64
                    maximum: 2147483647
                    minimum: 0
                    type: integer
                type: object
              weather:
                description: |-
                  Weather gives reference evapotranspiration from a station's raw readings, and can take forecasts
                  and gaps in the past from the operator's weather service.
                properties:
                  airTemperature:
                    description: AirTemperature is that of a station that reports
                      several times a day.
                    properties:
                      calibration:
                        description: Calibration turns a value as sent into one in
                          the channel's unit.
                        properties:
                          offset:
                            description: 'Offset is then added, in the channel''s
                              unit. Default: 0.'
                            type: number
                          scale:
                            description: 'Scale multiplies the value as sent, such
                              as 0.2 for the millimetres in a bucket''s tip. Default:
                              1.'
                            type: number
                        type: object
                        x-kubernetes-validations:
                        - message: scale must not be zero
                          rule: '!has(self.scale) || self.scale != 0.0'
                      covers:
                        description: |-
                          Covers says which time a value stands for, in a channel that is not a soil sensor's: the
                          interval Before its time, the interval After it, or the whole local Day of its date.
                          Default: Before.
                        enum:
                        - Before
                        - After
                        - Day
                        type: string
                      device:
                        description: |-
                          Device is the EUI, name or MQTT topic of the device that sends the values, or the name or
                          serial number of the logger. Default: any device.
                        maxLength: 128
                        type: string
                      exclude:
                        description: Exclude lists periods whose values are not used,
                          such as days on the workbench. They stay stored.
                        items:
                          description: TimeRange is a period that includes both of
                            its ends.
                          properties:
                            from:
                              description: 'From is the first moment, such as "2025-06-01T00:00:00Z".
                                Default: the start of the record.'
                              format: date-time
                              maxLength: 35
                              pattern: ^[-0-9]{10}T[:0-9]{8}(\.[0-9]+)?(Z|[+-](0[0-9]|1[0-4]):[0-5][0-9])$
                              title: a time such as 2025-06-01T00:00:00Z
                              type: string
                            to:
                              description: 'To is the last moment. Default: no end.'
                              format: date-time
                              maxLength: 35
                              pattern: ^[-0-9]{10}T[:0-9]{8}(\.[0-9]+)?(Z|[+-](0[0-9]|1[0-4]):[0-5][0-9])$
                              title: a time such as 2025-06-01T00:00:00Z
                              type: string
                          type: object
                          x-kubernetes-validations:
                          - message: needs from, to or both
                            rule: has(self.from) || has(self.to)
                          - message: from must not be after to
                            rule: '!has(self.from) || !has(self.to) || timestamp(self.from)
                              <= timestamp(self.to)'
                        maxItems: 64
                        type: array
                        x-kubernetes-list-type: atomic
                      faultCodes:
                        description: |-
                          FaultCodes are values, as sent, that stand for a fault, such as a Watermark's 240 and 255.
                          The usual codes of METER and Campbell loggers, such as -9999 and -7999, need no listing.
                        items:
                          type: number
                        maxItems: 16
                        type: array
                        x-kubernetes-list-type: atomic
                      formerDevices:
                        description: FormerDevices are devices that this one replaced.
                          Their readings stay part of the record.
                        items:
                          maxLength: 128
                          type: string
                        maxItems: 8
                        type: array
                        x-kubernetes-list-type: atomic
                      ignoreOffset:
                        description: |-
                          IgnoreOffset reads every time in the channel's zone, whatever zone or offset it is written
                          with. It is for a device that writes its local time with a Z.
                        type: boolean
                      key:
                        description: |-
                          Key is a column in a file or a path in a message. A column's letter case and spaces do not
                          matter, and its unit may be left off. A path starts at the decoded payload, with dots for
                          nested values and brackets for an array's item: "water_SOIL", "water_potential.value" or
                          "messages[measurementId=4103].measurementValue".
                        maxLength: 256
                        minLength: 1
                        type: string
                      timeZone:
                        description: |-
                          TimeZone is that of the device's clock, as a name such as Europe/Berlin or UTC, or as an offset
                          such as "-03:00". It applies to times that name no zone, as they arrive, and gives the
                          channel's midnight. Default: spec.files.utcOffset in files, and else spec.timeZone.
                        maxLength: 64
                        pattern: ^([+-](0[0-9]|1[0-4]):[0-5][0-9]|[A-Za-z][-+/_A-Za-z0-9]*)$
                        title: a zone such as Europe/Berlin, or an offset such as
                          -03:00
                        type: string
                        x-kubernetes-validations:
                        - message: must be an IANA time zone, such as Europe/Berlin,
                            or an offset
                          rule: self != 'Local' && (self.matches('^[+-]') || timestamp('2025-01-01T00:00:00Z').getHours(self)
                            >= 0)
                      unit:
                        description: 'Unit is celsius, fahrenheit or kelvin. Default:
                          celsius.'
                        enum:
                        - celsius
                        - fahrenheit
                        - kelvin
                        type: string
                      validRange:
                        description: |-
                          ValidRange bounds the values, as sent, that the instrument can measure. Others are set aside.
                          Default: whatever is physically possible.
                        properties:
                          max:
                            description: Max is the highest valid value, as sent.
                            type: number
                          min:
                            description: Min is the lowest valid value, as sent.
                            type: number
                        type: object
                        x-kubernetes-validations:
                        - message: min must be below max
                          rule: '!has(self.min) || !has(self.max) || self.min < self.max'
                      where:
                        additionalProperties:
                          type: string
                        description: |-
                          Where keeps only the rows, or the messages, in which each of these columns or tags has the
                          given value, as in {depth_cm: "30"}. Quote numbers in YAML. Readings are stored under it as
                          under the key, so after an edit send the files again.
                        maxProperties: 8
                        type: object
                    required:
                    - key
                    type: object
                  airTemperatureMax:
                    description: AirTemperatureMax is the highest temperature of each
                      day, for daily rows.
                    properties:
                      calibration:
                        description: Calibration turns a value as sent into one in
                          the channel's unit.
                        properties:
                          offset:
                            description: 'Offset is then added, in the channel''s
                              unit. Default: 0.'
                            type: number
                          scale:
                            description: 'Scale multiplies the value as sent, such
                              as 0.2 for the millimetres in a bucket''s tip. Default:
                              1.'
                            type: number
                        type: object
                        x-kubernetes-validations:
                        - message: scale must not be zero
                          rule: '!has(self.scale) || self.scale != 0.0'
                      covers:
                        description: |-
                          Covers says which time a value stands for, in a channel that is not a soil sensor's: the
                          interval Before its time, the interval After it, or the whole local Day of its date.
                          Default: Before.
                        enum:
                        - Before
                        - After
                        - Day
                        type: string
                      device:
                        description: |-
                          Device is the EUI, name or MQTT topic of the device that sends the values, or the name or
                          serial number of the logger. Default: any device.
                        maxLength: 128
                        type: string
                      exclude:
                        description: Exclude lists periods whose values are not used,
                          such as days on the workbench. They stay stored.
                        items:
                          description: TimeRange is a period that includes both of
                            its ends.
                          properties:
                            from:
                              description: 'From is the first moment, such as "2025-06-01T00:00:00Z".
                                Default: the start of the record.'
                              format: date-time
                              maxLength: 35
                              pattern: ^[-0-9]{10}T[:0-9]{8}(\.[0-9]+)?(Z|[+-](0[0-9]|1[0-4]):[0-5][0-9])$
                              title: a time such as 2025-06-01T00:00:00Z
                              type: string
                            to:
                              description: 'To is the last moment. Default: no end.'
                              format: date-time
                              maxLength: 35
                              pattern: ^[-0-9]{10}T[:0-9]{8}(\.[0-9]+)?(Z|[+-](0[0-9]|1[0-4]):[0-5][0-9])$
                              title: a time such as 2025-06-01T00:00:00Z
                              type: string
                          type: object
                          x-kubernetes-validations:
                          - message: needs from, to or both
                            rule: has(self.from) || has(self.to)
                          - message: from must not be after to
                            rule: '!has(self.from) || !has(self.to) || timestamp(self.from)
                              <= timestamp(self.to)'
                        maxItems: 64
                        type: array
                        x-kubernetes-list-type: atomic
                      faultCodes:
                        description: |-
                          FaultCodes are values, as sent, that stand for a fault, such as a Watermark's 240 and 255.
                          The usual codes of METER and Campbell loggers, such as -9999 and -7999, need no listing.
                        items:
                          type: number
                        maxItems: 16
                        type: array
                        x-kubernetes-list-type: atomic
                      formerDevices:
                        description: FormerDevices are devices that this one replaced.
                          Their readings stay part of the record.
                        items:
                          maxLength: 128
                          type: string
                        maxItems: 8
                        type: array
                        x-kubernetes-list-type: atomic
                      ignoreOffset:
                        description: |-
                          IgnoreOffset reads every time in the channel's zone, whatever zone or offset it is written
                          with. It is for a device that writes its local time with a Z.
                        type: boolean
                      key:
                        description: |-
                          Key is a column in a file or a path in a message. A column's letter case and spaces do not
                          matter, and its unit may be left off. A path starts at the decoded payload, with dots for
                          nested values and brackets for an array's item: "water_SOIL", "water_potential.value" or
                          "messages[measurementId=4103].measurementValue".
                        maxLength: 256
                        minLength: 1
                        type: string
                      timeZone:
                        description: |-
                          TimeZone is that of the device's clock, as a name such as Europe/Berlin or UTC, or as an offset
                          such as "-03:00". It applies to times that name no zone, as they arrive, and gives the
                          channel's midnight. Default: spec.files.utcOffset in files, and else spec.timeZone.
                        maxLength: 64
                        pattern: ^([+-](0[0-9]|1[0-4]):[0-5][0-9]|[A-Za-z][-+/_A-Za-z0-9]*)$
                        title: a zone such as Europe/Berlin, or an offset such as
                          -03:00
                        type: string
                        x-kubernetes-validations:
                        - message: must be an IANA time zone, such as Europe/Berlin,
                            or an offset
                          rule: self != 'Local' && (self.matches('^[+-]') || timestamp('2025-01-01T00:00:00Z').getHours(self)
                            >= 0)
                      unit:
                        description: 'Unit is celsius, fahrenheit or kelvin. Default:
                          celsius.'
                        enum:
                        - celsius
                        - fahrenheit
                        - kelvin
                        type: string
                      validRange:
                        description: |-
                          ValidRange bounds the values, as sent, that the instrument can measure. Others are set aside.
                          Default: whatever is physically possible.
                        properties:
                          max:
                            description: Max is the highest valid value, as sent.
                            type: number
                          min:
                            description: Min is the lowest valid value, as sent.
                            type: number
                        type: object
                        x-kubernetes-validations:
                        - message: min must be below max
                          rule: '!has(self.min) || !has(self.max) || self.min < self.max'
                      where:
                        additionalProperties:
                          type: string
                        description: |-
                          Where keeps only the rows, or the messages, in which each of these columns or tags has the
                          given value, as in {depth_cm: "30"}. Quote numbers in YAML. Readings are stored under it as
                          under the key, so after an edit send the files again.
                        maxProperties: 8
                        type: object
                    required:
                    - key
                    type: object
                  airTemperatureMin:
                    description: AirTemperatureMin is the lowest temperature of each
                      day, for daily rows.
                    properties:
                      calibration:
                        description: Calibration turns a value as sent into one in
                          the channel's unit.
                        properties:
                          offset:
                            description: 'Offset is then added, in the channel''s
                              unit. Default: 0.'
                            type: number
                          scale:
                            description: 'Scale multiplies the value as sent, such
                              as 0.2 for the millimetres in a bucket''s tip. Default:
                              1.'
                            type: number
                        type: object
                        x-kubernetes-validations:
                        - message: scale must not be zero
                          rule: '!has(self.scale) || self.scale != 0.0'
                      covers:
                        description: |-
                          Covers says which time a value stands for, in a channel that is not a soil sensor's: the
                          interval Before its time, the interval After it, or the whole local Day of its date.
                          Default: Before.
                        enum:
                        - Before
                        - After
                        - Day
                        type: string
                      device:
                        description: |-
                          Device is the EUI, name or MQTT topic of the device that sends the values, or the name or
                          serial number of the logger. Default: any device.
                        maxLength: 128
                        type: string
                      exclude:
                        description: Exclude lists periods whose values are not used,
                          such as days on the workbench. They stay stored.
                        items:
                          description: TimeRange is a period that includes both of
                            its ends.
                          properties:
                            from:
                              description: 'From is the first moment, such as "2025-06-01T00:00:00Z".
                                Default: the start of the record.'
                              format: date-time
                              maxLength: 35
                              pattern: ^[-0-9]{10}T[:0-9]{8}(\.[0-9]+)?(Z|[+-](0[0-9]|1[0-4]):[0-5][0-9])$
                              title: a time such as 2025-06-01T00:00:00Z
                              type: string
                            to:
                              description: 'To is the last moment. Default: no end.'
                              format: date-time
                              maxLength: 35
                              pattern: ^[-0-9]{10}T[:0-9]{8}(\.[0-9]+)?(Z|[+-](0[0-9]|1[0-4]):[0-5][0-9])$
                              title: a time such as 2025-06-01T00:00:00Z
                              type: string
                          type: object
                          x-kubernetes-validations:
                          - message: needs from, to or both
                            rule: has(self.from) || has(self.to)
                          - message: from must not be after to
                            rule: '!has(self.from) || !has(self.to) || timestamp(self.from)
                              <= timestamp(self.to)'
                        maxItems: 64
                        type: array
                        x-kubernetes-list-type: atomic
                      faultCodes:
                        description: |-
                          FaultCodes are values, as sent, that stand for a fault, such as a Watermark's 240 and 255.
                          The usual codes of METER and Campbell loggers, such as -9999 and -7999, need no listing.
                        items:
                          type: number
                        maxItems: 16
                        type: array
                        x-kubernetes-list-type: atomic
                      formerDevices:
                        description: FormerDevices are devices that this one replaced.
                          Their readings stay part of the record.
                        items:
                          maxLength: 128
                          type: string
                        maxItems: 8
                        type: array
                        x-kubernetes-list-type: atomic
                      ignoreOffset:
                        description: |-
                          IgnoreOffset reads every time in the channel's zone, whatever zone or offset it is written
                          with. It is for a device that writes its local time with a Z.
                        type: boolean
                      key:
                        description: |-
                          Key is a column in a file or a path in a message. A column's letter case and spaces do not
                          matter, and its unit may be left off. A path starts at the decoded payload, with dots for
                          nested values and brackets for an array's item: "water_SOIL", "water_potential.value" or
                          "messages[measurementId=4103].measurementValue".
                        maxLength: 256
                        minLength: 1
                        type: string
                      timeZone:
                        description: |-
                          TimeZone is that of the device's clock, as a name such as Europe/Berlin or UTC, or as an offset
                          such as "-03:00". It applies to times that name no zone, as they arrive, and gives the
                          channel's midnight. Default: spec.files.utcOffset in files, and else spec.timeZone.
                        maxLength: 64
                        pattern: ^([+-](0[0-9]|1[0-4]):[0-5][0-9]|[A-Za-z][-+/_A-Za-z0-9]*)$
                        title: a zone such as Europe/Berlin, or an offset such as
                          -03:00
                        type: string
                        x-kubernetes-validations:
                        - message: must be an IANA time zone, such as Europe/Berlin,
                            or an offset
                          rule: self != 'Local' && (self.matches('^[+-]') || timestamp('2025-01-01T00:00:00Z').getHours(self)
                            >= 0)
                      unit:
                        description: 'Unit is celsius, fahrenheit or kelvin. Default:
                          celsius.'
                        enum:
                        - celsius
                        - fahrenheit
                        - kelvin
                        type: string
                      validRange:
                        description: |-
                          ValidRange bounds the values, as sent, that the instrument can measure. Others are set aside.
                          Default: whatever is physically possible.
                        properties:
                          max:
                            description: Max is the highest valid value, as sent.
                            type: number
                          min:
                            description: Min is the lowest valid value, as sent.
                            type: number
                        type: object
                        x-kubernetes-validations:
                        - message: min must be below max
                          rule: '!has(self.min) || !has(self.max) || self.min < self.max'
                      where:
                        additionalProperties:
                          type: string
                        description: |-
                          Where keeps only the rows, or the messages, in which each of these columns or tags has the
                          given value, as in {depth_cm: "30"}. Quote numbers in YAML. Readings are stored under it as
                          under the key, so after an edit send the files again.
                        maxProperties: 8
                        type: object
                    required:
                    - key
                    type: object
                  dewPoint:
                    description: DewPoint is the air's dew point. It outranks the
                      relative humidity.
                    properties:
                      calibration:
                        description: Calibration turns a value as sent into one in
                          the channel's unit.
                        properties:
                          offset:
                            description: 'Offset is then added, in the channel''s
                              unit. Default: 0.'
                            type: number
                          scale:
                            description: 'Scale multiplies the value as sent, such
                              as 0.2 for the millimetres in a bucket''s tip. Default:
                              1.'
                            type: number
                        type: object
                        x-kubernetes-validations:
                        - message: scale must not be zero
                          rule: '!has(self.scale) || self.scale != 0.0'
                      covers:
                        description: |-
                          Covers says which time a value stands for, in a channel that is not a soil sensor's: the
                          interval Before its time, the interval After it, or the whole local Day of its date.
                          Default: Before.
                        enum:
                        - Before
                        - After
                        - Day
                        type: string
                      device:
                        description: |-
                          Device is the EUI, name or MQTT topic of the device that sends the values, or the name or
                          serial number of the logger. Default: any device.
                        maxLength: 128
                        type: string
                      exclude:
                        description: Exclude lists periods whose values are not used,
                          such as days on the workbench. They stay stored.
                        items:
                          description: TimeRange is a period that includes both of
                            its ends.
                          properties:
                            from:
                              description: 'From is the first moment, such as "2025-06-01T00:00:00Z".
                                Default: the start of the record.'
                              format: date-time
                              maxLength: 35
                              pattern: ^[-0-9]{10}T[:0-9]{8}(\.[0-9]+)?(Z|[+-](0[0-9]|1[0-4]):[0-5][0-9])$
                              title: a time such as 2025-06-01T00:00:00Z
                              type: string
                            to:
                              description: 'To is the last moment. Default: no end.'
                              format: date-time
                              maxLength: 35
                              pattern: ^[-0-9]{10}T[:0-9]{8}(\.[0-9]+)?(Z|[+-](0[0-9]|1[0-4]):[0-5][0-9])$
                              title: a time such as 2025-06-01T00:00:00Z
                              type: string
                          type: object
                          x-kubernetes-validations:
                          - message: needs from, to or both
                            rule: has(self.from) || has(self.to)
                          - message: from must not be after to
                            rule: '!has(self.from) || !has(self.to) || timestamp(self.from)
                              <= timestamp(self.to)'
                        maxItems: 64
                        type: array
                        x-kubernetes-list-type: atomic
                      faultCodes:
                        description: |-
                          FaultCodes are values, as sent, that stand for a fault, such as a Watermark's 240 and 255.
                          The usual codes of METER and Campbell loggers, such as -9999 and -7999, need no listing.
                        items:
                          type: number
                        maxItems: 16
                        type: array
                        x-kubernetes-list-type: atomic
                      formerDevices:
                        description: FormerDevices are devices that this one replaced.
                          Their readings stay part of the record.
                        items:
                          maxLength: 128
                          type: string
                        maxItems: 8
                        type: array
                        x-kubernetes-list-type: atomic
                      ignoreOffset:
                        description: |-
                          IgnoreOffset reads every time in the channel's zone, whatever zone or offset it is written
                          with. It is for a device that writes its local time with a Z.
                        type: boolean
                      key:
                        description: |-
                          Key is a column in a file or a path in a message. A column's letter case and spaces do not
                          matter, and its unit may be left off. A path starts at the decoded payload, with dots for
                          nested values and brackets for an array's item: "water_SOIL", "water_potential.value" or
                          "messages[measurementId=4103].measurementValue".
                        maxLength: 256
                        minLength: 1
                        type: string
                      timeZone:
                        description: |-
                          TimeZone is that of the device's clock, as a name such as Europe/Berlin or UTC, or as an offset
                          such as "-03:00". It applies to times that name no zone, as they arrive, and gives the
                          channel's midnight. Default: spec.files.utcOffset in files, and else spec.timeZone.
                        maxLength: 64
                        pattern: ^([+-](0[0-9]|1[0-4]):[0-5][0-9]|[A-Za-z][-+/_A-Za-z0-9]*)$
                        title: a zone such as Europe/Berlin, or an offset such as
                          -03:00
                        type: string
                        x-kubernetes-validations:
                        - message: must be an IANA time zone, such as Europe/Berlin,
                            or an offset
                          rule: self != 'Local' && (self.matches('^[+-]') || timestamp('2025-01-01T00:00:00Z').getHours(self)
                            >= 0)
                      unit:
                        description: 'Unit is celsius, fahrenheit or kelvin. Default:
                          celsius.'
                        enum:
                        - celsius
                        - fahrenheit
                        - kelvin
                        type: string
                      validRange:
                        description: |-
                          ValidRange bounds the values, as sent, that the instrument can measure. Others are set aside.
                          Default: whatever is physically possible.
                        properties:
                          max:
                            description: Max is the highest valid value, as sent.
                            type: number
                          min:
                            description: Min is the lowest valid value, as sent.
                            type: number
                        type: object
                        x-kubernetes-validations:
                        - message: min must be below max
                          rule: '!has(self.min) || !has(self.max) || self.min < self.max'
                      where:
                        additionalProperties:
                          type: string
                        description: |-
                          Where keeps only the rows, or the messages, in which each of these columns or tags has the
                          given value, as in {depth_cm: "30"}. Quote numbers in YAML. Readings are stored under it as
                          under the key, so after an edit send the files again.
                        maxProperties: 8
                        type: object
                    required:
                    - key
                    type: object
                  humidity:
                    description: Humidity is the relative humidity of the air.
                    properties:
                      calibration:
                        description: Calibration turns a value as sent into one in
                          the channel's unit.
                        properties:
                          offset:
                            description: 'Offset is then added, in the channel''s
                              unit. Default: 0.'
                            type: number
                          scale:
                            description: 'Scale multiplies the value as sent, such
                              as 0.2 for the millimetres in a bucket''s tip. Default:
                              1.'
                            type: number
                        type: object
                        x-kubernetes-validations:
                        - message: scale must not be zero
                          rule: '!has(self.scale) || self.scale != 0.0'
                      covers:
                        description: |-
                          Covers says which time a value stands for, in a channel that is not a soil sensor's: the
                          interval Before its time, the interval After it, or the whole local Day of its date.
                          Default: Before.
                        enum:
                        - Before
                        - After
                        - Day
                        type: string
                      device:
                        description: |-
                          Device is the EUI, name or MQTT topic of the device that sends the values, or the name or
                          serial number of the logger. Default: any device.
                        maxLength: 128
                        type: string
                      exclude:
                        description: Exclude lists periods whose values are not used,
                          such as days on the workbench. They stay stored.
                        items:
                          description: TimeRange is a period that includes both of
                            its ends.
                          properties:
                            from:
                              description: 'From is the first moment, such as "2025-06-01T00:00:00Z".
                                Default: the start of the record.'
                              format: date-time
                              maxLength: 35
                              pattern: ^[-0-9]{10}T[:0-9]{8}(\.[0-9]+)?(Z|[+-](0[0-9]|1[0-4]):[0-5][0-9])$
                              title: a time such as 2025-06-01T00:00:00Z
                              type: string
                            to:
                              description: 'To is the last moment. Default: no end.'
                              format: date-time
                              maxLength: 35
                              pattern: ^[-0-9]{10}T[:0-9]{8}(\.[0-9]+)?(Z|[+-](0[0-9]|1[0-4]):[0-5][0-9])$
                              title: a time such as 2025-06-01T00:00:00Z
                              type: string
                          type: object
                          x-kubernetes-validations:
                          - message: needs from, to or both
                            rule: has(self.from) || has(self.to)
                          - message: from must not be after to
                            rule: '!has(self.from) || !has(self.to) || timestamp(self.from)
                              <= timestamp(self.to)'
                        maxItems: 64
                        type: array
                        x-kubernetes-list-type: atomic
                      faultCodes:
                        description: |-
                          FaultCodes are values, as sent, that stand for a fault, such as a Watermark's 240 and 255.
                          The usual codes of METER and Campbell loggers, such as -9999 and -7999, need no listing.
                        items:
                          type: number
                        maxItems: 16
                        type: array
                        x-kubernetes-list-type: atomic
                      formerDevices:
                        description: FormerDevices are devices that this one replaced.
                          Their readings stay part of the record.
                        items:
                          maxLength: 128
                          type: string
                        maxItems: 8
                        type: array
                        x-kubernetes-list-type: atomic
                      ignoreOffset:
                        description: |-
                          IgnoreOffset reads every time in the channel's zone, whatever zone or offset it is written
                          with. It is for a device that writes its local time with a Z.
                        type: boolean
                      key:
                        description: |-
                          Key is a column in a file or a path in a message. A column's letter case and spaces do not
                          matter, and its unit may be left off. A path starts at the decoded payload, with dots for
                          nested values and brackets for an array's item: "water_SOIL", "water_potential.value" or
                          "messages[measurementId=4103].measurementValue".
                        maxLength: 256
                        minLength: 1
                        type: string
                      timeZone:
                        description: |-
                          TimeZone is that of the device's clock, as a name such as Europe/Berlin or UTC, or as an offset
                          such as "-03:00". It applies to times that name no zone, as they arrive, and gives the
                          channel's midnight. Default: spec.files.utcOffset in files, and else spec.timeZone.
                        maxLength: 64
                        pattern: ^([+-](0[0-9]|1[0-4]):[0-5][0-9]|[A-Za-z][-+/_A-Za-z0-9]*)$
                        title: a zone such as Europe/Berlin, or an offset such as
                          -03:00
                        type: string
                        x-kubernetes-validations:
                        - message: must be an IANA time zone, such as Europe/Berlin,
                            or an offset
                          rule: self != 'Local' && (self.matches('^[+-]') || timestamp('2025-01-01T00:00:00Z').getHours(self)
                            >= 0)
                      unit:
                        description: 'Unit is percent or fraction. Default: percent.'
                        enum:
                        - percent
                        - fraction
                        type: string
                      validRange:
                        description: |-
                          ValidRange bounds the values, as sent, that the instrument can measure. Others are set aside.
                          Default: whatever is physically possible.
                        properties:
                          max:
                            description: Max is the highest valid value, as sent.
                            type: number
                          min:
                            description: Min is the lowest valid value, as sent.
                            type: number
                        type: object
                        x-kubernetes-validations:
                        - message: min must be below max
                          rule: '!has(self.min) || !has(self.max) || self.min < self.max'
                      where:
                        additionalProperties:
                          type: string
                        description: |-
                          Where keeps only the rows, or the messages, in which each of these columns or tags has the
                          given value, as in {depth_cm: "30"}. Quote numbers in YAML. Readings are stored under it as
                          under the key, so after an edit send the files again.
                        maxProperties: 8
                        type: object
                    required:
                    - key
                    type: object
                  humidityMax:
                    description: HumidityMax is the highest relative humidity of each
                      day, for daily rows.
                    properties:
                      calibration:
                        description: Calibration turns a value as sent into one in
                          the channel's unit.
                        properties:
                          offset:
                            description: 'Offset is then added, in the channel''s
                              unit. Default: 0.'
                            type: number
                          scale:
                            description: 'Scale multiplies the value as sent, such
                              as 0.2 for the millimetres in a bucket''s tip. Default:
                              1.'
                            type: number
                        type: object
                        x-kubernetes-validations:
                        - message: scale must not be zero
                          rule: '!has(self.scale) || self.scale != 0.0'
                      covers:
                        description: |-
                          Covers says which time a value stands for, in a channel that is not a soil sensor's: the
                          interval Before its time, the interval After it, or the whole local Day of its date.
                          Default: Before.
                        enum:
                        - Before
                        - After
                        - Day
                        type: string
                      device:
                        description: |-
                          Device is the EUI, name or MQTT topic of the device that sends the values, or the name or
                          serial number of the logger. Default: any device.
                        maxLength: 128
                        type: string
                      exclude:
                        description: Exclude lists periods whose values are not used,
                          such as days on the workbench. They stay stored.
                        items:
                          description: TimeRange is a period that includes both of
                            its ends.
                          properties:
                            from:
                              description: 'From is the first moment, such as "2025-06-01T00:00:00Z".
                                Default: the start of the record.'
                              format: date-time
                              maxLength: 35
                              pattern: ^[-0-9]{10}T[:0-9]{8}(\.[0-9]+)?(Z|[+-](0[0-9]|1[0-4]):[0-5][0-9])$
                              title: a time such as 2025-06-01T00:00:00Z
                              type: string
                            to:
                              description: 'To is the last moment. Default: no end.'
                              format: date-time
                              maxLength: 35
                              pattern: ^[-0-9]{10}T[:0-9]{8}(\.[0-9]+)?(Z|[+-](0[0-9]|1[0-4]):[0-5][0-9])$
                              title: a time such as 2025-06-01T00:00:00Z
                              type: string
                          type: object
                          x-kubernetes-validations:
                          - message: needs from, to or both
                            rule: has(self.from) || has(self.to)
                          - message: from must not be after to
                            rule: '!has(self.from) || !has(self.to) || timestamp(self.from)
                              <= timestamp(self.to)'
                        maxItems: 64
                        type: array
                        x-kubernetes-list-type: atomic
                      faultCodes:
                        description: |-
                          FaultCodes are values, as sent, that stand for a fault, such as a Watermark's 240 and 255.
                          The usual codes of METER and Campbell loggers, such as -9999 and -7999, need no listing.
                        items:
                          type: number
                        maxItems: 16
                        type: array
                        x-kubernetes-list-type: atomic
                      formerDevices:
                        description: FormerDevices are devices that this one replaced.
                          Their readings stay part of the record.
                        items:
                          maxLength: 128
                          type: string
                        maxItems: 8
                        type: array
                        x-kubernetes-list-type: atomic
                      ignoreOffset:
                        description: |-
                          IgnoreOffset reads every time in the channel's zone, whatever zone or offset it is written
                          with. It is for a device that writes its local time with a Z.
                        type: boolean
                      key:
                        description: |-
                          Key is a column in a file or a path in a message. A column's letter case and spaces do not
                          matter, and its unit may be left off. A path starts at the decoded payload, with dots for
                          nested values and brackets for an array's item: "water_SOIL", "water_potential.value" or
                          "messages[measurementId=4103].measurementValue".
                        maxLength: 256
                        minLength: 1
                        type: string
                      timeZone:
                        description: |-
                          TimeZone is that of the device's clock, as a name such as Europe/Berlin or UTC, or as an offset
                          such as "-03:00". It applies to times that name no zone, as they arrive, and gives the
                          channel's midnight. Default: spec.files.utcOffset in files, and else spec.timeZone.
                        maxLength: 64
                        pattern: ^([+-](0[0-9]|1[0-4]):[0-5][0-9]|[A-Za-z][-+/_A-Za-z0-9]*)$
                        title: a zone such as Europe/Berlin, or an offset such as
                          -03:00
                        type: string
                        x-kubernetes-validations:
                        - message: must be an IANA time zone, such as Europe/Berlin,
                            or an offset
                          rule: self != 'Local' && (self.matches('^[+-]') || timestamp('2025-01-01T00:00:00Z').getHours(self)
                            >= 0)
                      unit:
                        description: 'Unit is percent or fraction. Default: percent.'
                        enum:
                        - percent
                        - fraction
                        type: string
                      validRange:
                        description: |-
                          ValidRange bounds the values, as sent, that the instrument can measure. Others are set aside.
                          Default: whatever is physically possible.
                        properties:
                          max:
                            description: Max is the highest valid value, as sent.
                            type: number
                          min:
                            description: Min is the lowest valid value, as sent.
                            type: number
                        type: object
                        x-kubernetes-validations:
                        - message: min must be below max
                          rule: '!has(self.min) || !has(self.max) || self.min < self.max'
                      where:
                        additionalProperties:
                          type: string
                        description: |-
                          Where keeps only the rows, or the messages, in which each of these columns or tags has the
                          given value, as in {depth_cm: "30"}. Quote numbers in YAML. Readings are stored under it as
                          under the key, so after an edit send the files again.
                        maxProperties: 8
                        type: object
                    required:
                    - key
                    type: object
                  humidityMin:
                    description: HumidityMin is the lowest relative humidity of each
                      day, for daily rows.
                    properties:
                      calibration:
                        description: Calibration turns a value as sent into one in
                          the channel's unit.
                        properties:
                          offset:
                            description: 'Offset is then added, in the channel''s
                              unit. Default: 0.'
                            type: number
                          scale:
                            description: 'Scale multiplies the value as sent, such
                              as 0.2 for the millimetres in a bucket''s tip. Default:
                              1.'
                            type: number
                        type: object
                        x-kubernetes-validations:
                        - message: scale must not be zero
                          rule: '!has(self.scale) || self.scale != 0.0'
                      covers:
                        description: |-
                          Covers says which time a value stands for, in a channel that is not a soil sensor's: the
                          interval Before its time, the interval After it, or the whole local Day of its date.
                          Default: Before.
                        enum:
                        - Before
                        - After
                        - Day
                        type: string
                      device:
                        description: |-
                          Device is the EUI, name or MQTT topic of the device that sends the values, or the name or
                          serial number of the logger. Default: any device.
                        maxLength: 128
                        type: string
                      exclude:
                        description: Exclude lists periods whose values are not used,
                          such as days on the workbench. They stay stored.
                        items:
                          description: TimeRange is a period that includes both of
                            its ends.
                          properties:
                            from:
                              description: 'From is the first moment, such as "2025-06-01T00:00:00Z".
                                Default: the start of the record.'
                              format: date-time
                              maxLength: 35
                              pattern: ^[-0-9]{10}T[:0-9]{8}(\.[0-9]+)?(Z|[+-](0[0-9]|1[0-4]):[0-5][0-9])$
                              title: a time such as 2025-06-01T00:00:00Z
                              type: string
                            to:
                              description: 'To is the last moment. Default: no end.'
                              format: date-time
                              maxLength: 35
                              pattern: ^[-0-9]{10}T[:0-9]{8}(\.[0-9]+)?(Z|[+-](0[0-9]|1[0-4]):[0-5][0-9])$
                              title: a time such as 2025-06-01T00:00:00Z
                              type: string
                          type: object
                          x-kubernetes-validations:
                          - message: needs from, to or both
                            rule: has(self.from) || has(self.to)
                          - message: from must not be after to
                            rule: '!has(self.from) || !has(self.to) || timestamp(self.from)
                              <= timestamp(self.to)'
                        maxItems: 64
                        type: array
                        x-kubernetes-list-type: atomic
                      faultCodes:
                        description: |-
                          FaultCodes are values, as sent, that stand for a fault, such as a Watermark's 240 and 255.
                          The usual codes of METER and Campbell loggers, such as -9999 and -7999, need no listing.
                        items:
                          type: number
                        maxItems: 16
                        type: array
                        x-kubernetes-list-type: atomic
                      formerDevices:
                        description: FormerDevices are devices that this one replaced.
                          Their readings stay part of the record.
                        items:
                          maxLength: 128
                          type: string
                        maxItems: 8
                        type: array
                        x-kubernetes-list-type: atomic
                      ignoreOffset:
                        description: |-
                          IgnoreOffset reads every time in the channel's zone, whatever zone or offset it is written
                          with. It is for a device that writes its local time with a Z.
                        type: boolean
                      key:
                        description: |-
                          Key is a column in a file or a path in a message. A column's letter case and spaces do not
                          matter, and its unit may be left off. A path starts at the decoded payload, with dots for
                          nested values and brackets for an array's item: "water_SOIL", "water_potential.value" or
                          "messages[measurementId=4103].measurementValue".
                        maxLength: 256
                        minLength: 1
                        type: string
                      timeZone:
                        description: |-
                          TimeZone is that of the device's clock, as a name such as Europe/Berlin or UTC, or as an offset
                          such as "-03:00". It applies to times that name no zone, as they arrive, and gives the
                          channel's midnight. Default: spec.files.utcOffset in files, and else spec.timeZone.
                        maxLength: 64
                        pattern: ^([+-](0[0-9]|1[0-4]):[0-5][0-9]|[A-Za-z][-+/_A-Za-z0-9]*)$
                        title: a zone such as Europe/Berlin, or an offset such as
                          -03:00
                        type: string
                        x-kubernetes-validations:
                        - message: must be an IANA time zone, such as Europe/Berlin,
                            or an offset
                          rule: self != 'Local' && (self.matches('^[+-]') || timestamp('2025-01-01T00:00:00Z').getHours(self)
                            >= 0)
                      unit:
                        description: 'Unit is percent or fraction. Default: percent.'
                        enum:
                        - percent
                        - fraction
                        type: string
                      validRange:
                        description: |-
                          ValidRange bounds the values, as sent, that the instrument can measure. Others are set aside.
                          Default: whatever is physically possible.
                        properties:
                          max:
                            description: Max is the highest valid value, as sent.
                            type: number
                          min:
                            description: Min is the lowest valid value, as sent.
                            type: number
                        type: object
                        x-kubernetes-validations:
                        - message: min must be below max
                          rule: '!has(self.min) || !has(self.max) || self.min < self.max'
                      where:
                        additionalProperties:
                          type: string
                        description: |-
                          Where keeps only the rows, or the messages, in which each of these columns or tags has the
                          given value, as in {depth_cm: "30"}. Quote numbers in YAML. Readings are stored under it as
                          under the key, so after an edit send the files again.
                        maxProperties: 8
                        type: object
                    required:
                    - key
                    type: object
                  service:
                    description: |-
                      Service takes the forecast from the operator's weather service, and also the rain and reference
                      evapotranspiration that the field's own channels lack. Default false.
                    type: boolean
                  solarRadiation:
                    description: SolarRadiation is the sunlight that falls on a level
                      surface.
                    properties:
                      calibration:
                        description: Calibration turns a value as sent into one in
                          the channel's unit.
                        properties:
                          offset:
                            description: 'Offset is then added, in the channel''s
                              unit. Default: 0.'
                            type: number
                          scale:
                            description: 'Scale multiplies the value as sent, such
                              as 0.2 for the millimetres in a bucket''s tip. Default:
                              1.'
                            type: number
                        type: object
                        x-kubernetes-validations:
                        - message: scale must not be zero
                          rule: '!has(self.scale) || self.scale != 0.0'
                      covers:
                        description: |-
                          Covers says which time a value stands for, in a channel that is not a soil sensor's: the
                          interval Before its time, the interval After it, or the whole local Day of its date.
                          Default: Before.
                        enum:
                        - Before
                        - After
                        - Day
                        type: string
                      device:
                        description: |-
                          Device is the EUI, name or MQTT topic of the device that sends the values, or the name or
                          serial number of the logger. Default: any device.
                        maxLength: 128
                        type: string
                      exclude:
                        description: Exclude lists periods whose values are not used,
                          such as days on the workbench. They stay stored.
                        items:
                          description: TimeRange is a period that includes both of
                            its ends.
                          properties:
                            from:
                              description: 'From is the first moment, such as "2025-06-01T00:00:00Z".
                                Default: the start of the record.'
                              format: date-time
                              maxLength: 35
                              pattern: ^[-0-9]{10}T[:0-9]{8}(\.[0-9]+)?(Z|[+-](0[0-9]|1[0-4]):[0-5][0-9])$
                              title: a time such as 2025-06-01T00:00:00Z
                              type: string
                            to:
                              description: 'To is the last moment. Default: no end.'
                              format: date-time
                              maxLength: 35
                              pattern: ^[-0-9]{10}T[:0-9]{8}(\.[0-9]+)?(Z|[+-](0[0-9]|1[0-4]):[0-5][0-9])$
                              title: a time such as 2025-06-01T00:00:00Z
                              type: string
                          type: object
                          x-kubernetes-validations:
                          - message: needs from, to or both
                            rule: has(self.from) || has(self.to)
                          - message: from must not be after to
                            rule: '!has(self.from) || !has(self.to) || timestamp(self.from)
                              <= timestamp(self.to)'
                        maxItems: 64
                        type: array
                        x-kubernetes-list-type: atomic
                      faultCodes:
                        description: |-
                          FaultCodes are values, as sent, that stand for a fault, such as a Watermark's 240 and 255.
                          The usual codes of METER and Campbell loggers, such as -9999 and -7999, need no listing.
                        items:
                          type: number
                        maxItems: 16
                        type: array
                        x-kubernetes-list-type: atomic
                      formerDevices:
                        description: FormerDevices are devices that this one replaced.
                          Their readings stay part of the record.
                        items:
                          maxLength: 128
                          type: string
                        maxItems: 8
                        type: array
                        x-kubernetes-list-type: atomic
                      ignoreOffset:
                        description: |-
                          IgnoreOffset reads every time in the channel's zone, whatever zone or offset it is written
                          with. It is for a device that writes its local time with a Z.
                        type: boolean
                      key:
                        description: |-
                          Key is a column in a file or a path in a message. A column's letter case and spaces do not
                          matter, and its unit may be left off. A path starts at the decoded payload, with dots for
                          nested values and brackets for an array's item: "water_SOIL", "water_potential.value" or
                          "messages[measurementId=4103].measurementValue".
                        maxLength: 256
                        minLength: 1
                        type: string
                      timeZone:
                        description: |-
                          TimeZone is that of the device's clock, as a name such as Europe/Berlin or UTC, or as an offset
                          such as "-03:00". It applies to times that name no zone, as they arrive, and gives the
                          channel's midnight. Default: spec.files.utcOffset in files, and else spec.timeZone.
                        maxLength: 64
                        pattern: ^([+-](0[0-9]|1[0-4]):[0-5][0-9]|[A-Za-z][-+/_A-Za-z0-9]*)$
                        title: a zone such as Europe/Berlin, or an offset such as
                          -03:00
                        type: string
                        x-kubernetes-validations:
                        - message: must be an IANA time zone, such as Europe/Berlin,
                            or an offset
                          rule: self != 'Local' && (self.matches('^[+-]') || timestamp('2025-01-01T00:00:00Z').getHours(self)
                            >= 0)
                      unit:
                        description: |-
                          Unit is W/m2 or kW/m2 for the mean over the time that a value covers, or MJ/m2, kJ/m2, J/cm2,
                          Wh/m2, kWh/m2 or langley for the sum over that time. Default: W/m2.
                        enum:
                        - W/m2
                        - kW/m2
                        - MJ/m2
                        - kJ/m2
                        - J/cm2
                        - Wh/m2
                        - kWh/m2
                        - langley
                        type: string
                      validRange:
                        description: |-
                          ValidRange bounds the values, as sent, that the instrument can measure. Others are set aside.
                          Default: whatever is physically possible.
                        properties:
                          max:
                            description: Max is the highest valid value, as sent.
                            type: number
                          min:
                            description: Min is the lowest valid value, as sent.
                            type: number
                        type: object
                        x-kubernetes-validations:
                        - message: min must be below max
                          rule: '!has(self.min) || !has(self.max) || self.min < self.max'
                      where:
                        additionalProperties:
                          type: string
                        description: |-
                          Where keeps only the rows, or the messages, in which each of these columns or tags has the
                          given value, as in {depth_cm: "30"}. Quote numbers in YAML. Readings are stored under it as
                          under the key, so after an edit send the files again.
                        maxProperties: 8
                        type: object
                    required:
                    - key
                    type: object
                  vaporPressure:
                    description: VaporPressure is the air's actual vapour pressure.
                      It outranks the dew point.
                    properties:
                      calibration:
                        description: Calibration turns a value as sent into one in
                          the channel's unit.
                        properties:
                          offset:
                            description: 'Offset is then added, in the channel''s
                              unit. Default: 0.'
                            type: number
                          scale:
                            description: 'Scale multiplies the value as sent, such
                              as 0.2 for the millimetres in a bucket''s tip. Default:
                              1.'
                            type: number
                        type: object
                        x-kubernetes-validations:
                        - message: scale must not be zero
                          rule: '!has(self.scale) || self.scale != 0.0'
                      covers:
                        description: |-
                          Covers says which time a value stands for, in a channel that is not a soil sensor's: the
                          interval Before its time, the interval After it, or the whole local Day of its date.
                          Default: Before.
                        enum:
                        - Before
                        - After
                        - Day
                        type: string
                      device:
                        description: |-
                          Device is the EUI, name or MQTT topic of the device that sends the values, or the name or
                          serial number of the logger. Default: any device.
                        maxLength: 128
                        type: string
                      exclude:
                        description: Exclude lists periods whose values are not used,
                          such as days on the workbench. They stay stored.
                        items:
                          description: TimeRange is a period that includes both of
                            its ends.
                          properties:
                            from:
                              description: 'From is the first moment, such as "2025-06-01T00:00:00Z".
                                Default: the start of the record.'
                              format: date-time
                              maxLength: 35
                              pattern: ^[-0-9]{10}T[:0-9]{8}(\.[0-9]+)?(Z|[+-](0[0-9]|1[0-4]):[0-5][0-9])$
                              title: a time such as 2025-06-01T00:00:00Z
                              type: string
                            to:
                              description: 'To is the last moment. Default: no end.'
                              format: date-time
                              maxLength: 35
                              pattern: ^[-0-9]{10}T[:0-9]{8}(\.[0-9]+)?(Z|[+-](0[0-9]|1[0-4]):[0-5][0-9])$
                              title: a time such as 2025-06-01T00:00:00Z
                              type: string
                          type: object
                          x-kubernetes-validations:
                          - message: needs from, to or both
                            rule: has(self.from) || has(self.to)
                          - message: from must not be after to
                            rule: '!has(self.from) || !has(self.to) || timestamp(self.from)
                              <= timestamp(self.to)'
                        maxItems: 64
                        type: array
                        x-kubernetes-list-type: atomic
                      faultCodes:
                        description: |-
                          FaultCodes are values, as sent, that stand for a fault, such as a Watermark's 240 and 255.
                          The usual codes of METER and Campbell loggers, such as -9999 and -7999, need no listing.
                        items:
                          type: number
                        maxItems: 16
                        type: array
                        x-kubernetes-list-type: atomic
                      formerDevices:
                        description: FormerDevices are devices that this one replaced.
                          Their readings stay part of the record.
                        items:
                          maxLength: 128
                          type: string
                        maxItems: 8
                        type: array
                        x-kubernetes-list-type: atomic
                      ignoreOffset:
                        description: |-
                          IgnoreOffset reads every time in the channel's zone, whatever zone or offset it is written
                          with. It is for a device that writes its local time with a Z.
                        type: boolean
                      key:
                        description: |-
                          Key is a column in a file or a path in a message. A column's letter case and spaces do not
                          matter, and its unit may be left off. A path starts at the decoded payload, with dots for
                          nested values and brackets for an array's item: "water_SOIL", "water_potential.value" or
                          "messages[measurementId=4103].measurementValue".
                        maxLength: 256
                        minLength: 1
                        type: string
                      timeZone:
                        description: |-
                          TimeZone is that of the device's clock, as a name such as Europe/Berlin or UTC, or as an offset
                          such as "-03:00". It applies to times that name no zone, as they arrive, and gives the
                          channel's midnight. Default: spec.files.utcOffset in files, and else spec.timeZone.
                        maxLength: 64
                        pattern: ^([+-](0[0-9]|1[0-4]):[0-5][0-9]|[A-Za-z][-+/_A-Za-z0-9]*)$
                        title: a zone such as Europe/Berlin, or an offset such as
                          -03:00
                        type: string
                        x-kubernetes-validations:
                        - message: must be an IANA time zone, such as Europe/Berlin,
                            or an offset
                          rule: self != 'Local' && (self.matches('^[+-]') || timestamp('2025-01-01T00:00:00Z').getHours(self)
                            >= 0)
                      unit:
                        description: 'Unit is kPa, hPa or Pa. Default: kPa.'
                        enum:
                        - kPa
                        - hPa
                        - Pa
                        type: string
                      validRange:
                        description: |-
                          ValidRange bounds the values, as sent, that the instrument can measure. Others are set aside.
                          Default: whatever is physically possible.
                        properties:
                          max:
                            description: Max is the highest valid value, as sent.
                            type: number
                          min:
                            description: Min is the lowest valid value, as sent.
                            type: number
                        type: object
                        x-kubernetes-validations:
                        - message: min must be below max
                          rule: '!has(self.min) || !has(self.max) || self.min < self.max'
                      where:
                        additionalProperties:
                          type: string
                        description: |-
                          Where keeps only the rows, or the messages, in which each of these columns or tags has the
                          given value, as in {depth_cm: "30"}. Quote numbers in YAML. Readings are stored under it as
                          under the key, so after an edit send the files again.
                        maxProperties: 8
                        type: object
                    required:
                    - key
                    type: object
                  windSpeed:
                    description: WindSpeed is the mean speed of the wind, not that
                      of its gusts.
                    properties:
                      calibration:
                        description: Calibration turns a value as sent into one in
                          the channel's unit.
                        properties:
                          offset:
                            description: 'Offset is then added, in the channel''s
                              unit. Default: 0.'
                            type: number
                          scale:
                            description: 'Scale multiplies the value as sent, such
                              as 0.2 for the millimetres in a bucket''s tip. Default:
                              1.'
                            type: number
                        type: object
                        x-kubernetes-validations:
                        - message: scale must not be zero
                          rule: '!has(self.scale) || self.scale != 0.0'
                      covers:
                        description: |-
                          Covers says which time a value stands for, in a channel that is not a soil sensor's: the
                          interval Before its time, the interval After it, or the whole local Day of its date.
                          Default: Before.
                        enum:
                        - Before
                        - After
                        - Day
                        type: string
                      device:
                        description: |-
                          Device is the EUI, name or MQTT topic of the device that sends the values, or the name or
                          serial number of the logger. Default: any device.
                        maxLength: 128
                        type: string
                      exclude:
                        description: Exclude lists periods whose values are not used,
                          such as days on the workbench. They stay stored.
                        items:
                          description: TimeRange is a period that includes both of
                            its ends.
                          properties:
                            from:
                              description: 'From is the first moment, such as "2025-06-01T00:00:00Z".
                                Default: the start of the record.'
                              format: date-time
                              maxLength: 35
                              pattern: ^[-0-9]{10}T[:0-9]{8}(\.[0-9]+)?(Z|[+-](0[0-9]|1[0-4]):[0-5][0-9])$
                              title: a time such as 2025-06-01T00:00:00Z
                              type: string
                            to:
                              description: 'To is the last moment. Default: no end.'
                              format: date-time
                              maxLength: 35
                              pattern: ^[-0-9]{10}T[:0-9]{8}(\.[0-9]+)?(Z|[+-](0[0-9]|1[0-4]):[0-5][0-9])$
                              title: a time such as 2025-06-01T00:00:00Z
                              type: string
                          type: object
                          x-kubernetes-validations:
                          - message: needs from, to or both
                            rule: has(self.from) || has(self.to)
                          - message: from must not be after to
                            rule: '!has(self.from) || !has(self.to) || timestamp(self.from)
                              <= timestamp(self.to)'
                        maxItems: 64
                        type: array
                        x-kubernetes-list-type: atomic
                      faultCodes:
                        description: |-
                          FaultCodes are values, as sent, that stand for a fault, such as a Watermark's 240 and 255.
                          The usual codes of METER and Campbell loggers, such as -9999 and -7999, need no listing.
                        items:
                          type: number
                        maxItems: 16
                        type: array
                        x-kubernetes-list-type: atomic
                      formerDevices:
                        description: FormerDevices are devices that this one replaced.
                          Their readings stay part of the record.
                        items:
                          maxLength: 128
                          type: string
                        maxItems: 8
                        type: array
                        x-kubernetes-list-type: atomic
                      heightMeters:
                        description: 'HeightMeters is the anemometer''s height above
                          the ground, in metres. Default: 2.'
                        type: number
                        x-kubernetes-validations:
                        - message: must be from 0.5 to 30 metres
                          rule: self >= 0.5 && self <= 30.0
                      ignoreOffset:
                        description: |-
                          IgnoreOffset reads every time in the channel's zone, whatever zone or offset it is written
                          with. It is for a device that writes its local time with a Z.
                        type: boolean
                      key:
                        description: |-
                          Key is a column in a file or a path in a message. A column's letter case and spaces do not
                          matter, and its unit may be left off. A path starts at the decoded payload, with dots for
                          nested values and brackets for an array's item: "water_SOIL", "water_potential.value" or
                          "messages[measurementId=4103].measurementValue".
                        maxLength: 256
                        minLength: 1
                        type: string
                      timeZone:
                        description: |-
                          TimeZone is that of the device's clock, as a name such as Europe/Berlin or UTC, or as an offset
                          such as "-03:00". It applies to times that name no zone, as they arrive, and gives the
                          channel's midnight. Default: spec.files.utcOffset in files, and else spec.timeZone.
                        maxLength: 64
                        pattern: ^([+-](0[0-9]|1[0-4]):[0-5][0-9]|[A-Za-z][-+/_A-Za-z0-9]*)$
                        title: a zone such as Europe/Berlin, or an offset such as
                          -03:00
                        type: string
                        x-kubernetes-validations:
                        - message: must be an IANA time zone, such as Europe/Berlin,
                            or an offset
                          rule: self != 'Local' && (self.matches('^[+-]') || timestamp('2025-01-01T00:00:00Z').getHours(self)
                            >= 0)
                      unit:
                        description: 'Unit is m/s, km/h, mph or knots, or km/day or
                          miles/day for a day''s wind run. Default: m/s.'
                        enum:
                        - m/s
                        - km/h
                        - mph
                        - knots
                        - km/day
                        - miles/day
                        type: string
                      validRange:
                        description: |-
                          ValidRange bounds the values, as sent, that the instrument can measure. Others are set aside.
                          Default: whatever is physically possible.
                        properties:
                          max:
                            description: Max is the highest valid value, as sent.
                            type: number
                          min:
                            description: Min is the lowest valid value, as sent.
                            type: number
                        type: object
                        x-kubernetes-validations:
                        - message: min must be below max
                          rule: '!has(self.min) || !has(self.max) || self.min < self.max'
                      where:
                        additionalProperties:
                          type: string
                        description: |-
                          Where keeps only the rows, or the messages, in which each of these columns or tags has the
                          given value, as in {depth_cm: "30"}. Quote numbers in YAML. Readings are stored under it as
                          under the key, so after an edit send the files again.
                        maxProperties: 8
                        type: object
                    required:
                    - key
                    type: object
                type: object
                x-kubernetes-validations:
                - message: give both airTemperatureMin and airTemperatureMax, or neither
                  rule: has(self.airTemperatureMin) == has(self.airTemperatureMax)
                - message: humidityMin needs humidityMax
                  rule: '!has(self.humidityMin) || has(self.humidityMax)'
                - message: a station needs airTemperature, or airTemperatureMin and
                    airTemperatureMax
                  rule: has(self.airTemperature) || has(self.airTemperatureMin) ||
                    !(has(self.humidity) || has(self.humidityMax) || has(self.dewPoint)
                    || has(self.vaporPressure) || has(self.windSpeed) || has(self.solarRadiation))
                - message: 'a station''s channels all cover the time Before their
                    values, or all have covers: Day'
                  rule: (!has(self.airTemperature) || !has(self.airTemperature.covers)
                    || self.airTemperature.covers == 'Before') && (!has(self.airTemperatureMin)
                    || !has(self.airTemperatureMin.covers) || self.airTemperatureMin.covers
                    == 'Before') && (!has(self.airTemperatureMax) || !has(self.airTemperatureMax.covers)
                    || self.airTemperatureMax.covers == 'Before') && (!has(self.humidity)
                    || !has(self.humidity.covers) || self.humidity.covers == 'Before')
                    && (!has(self.humidityMin) || !has(self.humidityMin.covers) ||
                    self.humidityMin.covers == 'Before') && (!has(self.humidityMax)
                    || !has(self.humidityMax.covers) || self.humidityMax.covers ==
                    'Before') && (!has(self.dewPoint) || !has(self.dewPoint.covers)
                    || self.dewPoint.covers == 'Before') && (!has(self.vaporPressure)
                    || !has(self.vaporPressure.covers) || self.vaporPressure.covers
                    == 'Before') && (!has(self.windSpeed) || !has(self.windSpeed.covers)
                    || self.windSpeed.covers == 'Before') && (!has(self.solarRadiation)
                    || !has(self.solarRadiation.covers) || self.solarRadiation.covers
                    == 'Before') || (!has(self.airTemperature) || has(self.airTemperature.covers)
                    && self.airTemperature.covers == 'Day') && (!has(self.airTemperatureMin)
                    || has(self.airTemperatureMin.covers) && self.airTemperatureMin.covers
                    == 'Day') && (!has(self.airTemperatureMax) || has(self.airTemperatureMax.covers)
                    && self.airTemperatureMax.covers == 'Day') && (!has(self.humidity)
                    || has(self.humidity.covers) && self.humidity.covers == 'Day')
                    && (!has(self.humidityMin) || has(self.humidityMin.covers) &&
                    self.humidityMin.covers == 'Day') && (!has(self.humidityMax) ||
                    has(self.humidityMax.covers) && self.humidityMax.covers == 'Day')
                    && (!has(self.dewPoint) || has(self.dewPoint.covers) && self.dewPoint.covers
                    == 'Day') && (!has(self.vaporPressure) || has(self.vaporPressure.covers)
                    && self.vaporPressure.covers == 'Day') && (!has(self.windSpeed)
                    || has(self.windSpeed.covers) && self.windSpeed.covers == 'Day')
                    && (!has(self.solarRadiation) || has(self.solarRadiation.covers)
                    && self.solarRadiation.covers == 'Day')
            required:
            - sensors
            - soil
            type: object
            x-kubernetes-validations:
            - fieldPath: .sensors
              message: every depthMeters must be within soil.depthMeters, in metres
              rule: self.sensors.all(s, s.depthMeters <= self.soil.depthMeters)
            - fieldPath: .crop
              message: every rootDepthMeters must be within soil.depthMeters, in metres
              rule: '!has(self.crop) || (!has(self.crop.rootDepthMeters) || self.crop.rootDepthMeters
                <= self.soil.depthMeters) && (!has(self.crop.stages) || self.crop.stages.all(s,
                !has(s.rootDepthMeters) || s.rootDepthMeters <= self.soil.depthMeters))'
            - fieldPath: .simulation.layers
              message: must have one item for each layer of the soil
              rule: '!has(self.simulation) || self.simulation.layers.size() == (has(self.soil.layers)
                && self.soil.layers.size() > 0 ? self.soil.layers.size() : 1)'
            - fieldPath: .tuning.method
              message: Published needs one layer, and both moisture and head at every
                sensor; use Adaptive for this field
              rule: '!has(self.tuning) || !has(self.tuning.method) || self.tuning.method
                != ''Published'' || (!has(self.soil.layers) || self.soil.layers.size()
                <= 1) && self.sensors.all(s, has(s.moisture) && has(s.head))'
            - fieldPath: .storage.ephemeral
              message: cannot change, since readings would be lost; export them to
                a new field
              rule: (has(self.storage) && has(self.storage.ephemeral) && self.storage.ephemeral)
                == (has(oldSelf.storage) && has(oldSelf.storage.ephemeral) && oldSelf.storage.ephemeral)
            - fieldPath: .sensors
              message: with ephemeral storage, an edit must keep one sensor's name,
                since only the running pods hold the readings
              rule: self.sensors.exists(s, oldSelf.sensors.exists(o, o.name == s.name))
                || !(has(self.storage) && has(self.storage.ephemeral) && self.storage.ephemeral)
            - fieldPath: .location
              message: is required with weather
              rule: has(self.location) || !has(self.weather)
            - fieldPath: .irrigationSystem.areaHectares
              message: is required for irrigation that is logged as a volume
              rule: '!has(self.surface) || !has(self.surface.irrigation) || !has(self.surface.irrigation.unit)
                || !(self.surface.irrigation.unit in [''liters'', ''cubicMeters'',
                ''gallons'']) || has(self.irrigationSystem) && has(self.irrigationSystem.areaHectares)'
            - fieldPath: .irrigationSystem.rateMmPerHour
              message: is required for irrigation that is logged as a running time,
                unless flowLitersPerMinute is given
              rule: '!has(self.surface) || !has(self.surface.irrigation) || !has(self.surface.irrigation.unit)
                || !(self.surface.irrigation.unit in [''seconds'', ''minutes'', ''hours''])
                || has(self.irrigationSystem) && (has(self.irrigationSystem.rateMmPerHour)
                || has(self.irrigationSystem.flowLitersPerMinute))'
          status:
            default: {}
            description: Status is the latest estimate and the health of the pods
              that make it.
            properties:
              advice:
                description: Advice says when and how much to irrigate.
                properties:
                  action:
                    description: |-
                      Action is Irrigate when the root zone reaches its refill level within a day,
                      Wait when it does not, and Withheld when the estimate cannot support advice.
                    type: string
                  caveat:
                    description: Caveat says that the estimate may lack some readings,
                      because pods that could hold them are out of reach.
                    type: string
                  forecast:
                    description: |-
                      Forecast is the root zone's water without irrigation, at status.estimateTime
                      and on each of the 14 days that follow. Its intervals leave out errors that move
                      the water and the levels alike, such as a probe's offset.
                    items:
                      description: ForecastDay is the root zone's water at one time
                        of the forecast.
                      properties:
                        highMm:
                          description: HighMm is the upper end of the water's 90%
                            interval, in mm.
                          type: number
                        lowMm:
                          description: LowMm is the lower end of the water's 90% interval,
                            in mm.
                          type: number
                        time:
                          description: Time is the time that is forecast.
                          format: date-time
                          type: string
                        waterMm:
                          description: WaterMm is the water in the root zone, in mm.
                          type: number
                      required:
                      - time
                      - waterMm
                      type: object
                    type: array
                    x-kubernetes-list-type: atomic
                  irrigationMm:
                    description: |-
                      IrrigationMm is the depth of water, in mm, that refills the root zone without
                      draining past it: now if the action is Irrigate, and otherwise at refill.time.
                      It is at most 60 mm. It is what must reach the soil, so add the irrigation system's losses.
                    type: number
                  message:
                    description: Message is the advice in full, or what would let
                      it be given.
                    type: string
                  plan:
                    description: |-
                      Plan holds the runs of the next 14 days, for a field with spec.irrigationSystem. The action
                      is then Irrigate if the first starts within a day.
                    items:
                      description: PlannedRun is one run of the irrigation system.
                        Its depths are over the field's whole area.
                      properties:
                        grossMm:
                          description: GrossMm is the depth to apply, in mm.
                          type: number
                        minutes:
                          description: Minutes is how long the system runs, if its
                            rate is known.
                          type: number
                        netMm:
                          description: NetMm is the depth that reaches the soil, in
                            mm.
                          type: number
                        time:
                          description: Time is when the run starts.
                          format: date-time
                          type: string
                        volumeCubicMeters:
                          description: VolumeCubicMeters is the water to apply, if
                            the system's area is known.
                          type: number
                      required:
                      - grossMm
                      - netMm
                      - time
                      type: object
                    type: array
                    x-kubernetes-list-type: atomic
                  reason:
                    description: |-
                      Reason says why advice is withheld: NoCrop, NoEstimate, Stale, Unsettled,
                      LevelsCross or ForecastFailed.
                    type: string
                  refill:
                    description: |-
                      Refill is when the root zone reaches its refill level if it is not irrigated.
                      It is absent if even the earliest time lies beyond the forecast.
                    properties:
                      earliest:
                        description: Earliest is when the lower end of the forecast's
                          interval reaches the level.
                        format: date-time
                        type: string
                      latest:
                        description: |-
                          Latest is when the upper end of the forecast's interval reaches the level. It
                          is absent if that lies beyond the forecast.
                        format: date-time
                        type: string
                      time:
                        description: |-
                          Time is the likeliest time. It is status.estimateTime if the level has been
                          reached, and absent if it lies beyond the forecast.
                        format: date-time
                        type: string
                    required:
                    - earliest
                    type: object
                  rootZone:
                    description: RootZone is the water within reach of the roots,
                      against its levels.
                    properties:
                      depthMeters:
                        description: DepthMeters is the depth of the roots, in metres.
                        type: number
                      fullFrom:
                        description: |-
                          FullFrom is what the full level mostly rests on: Soil, the learnt field capacity;
                          Probes, what the sensors have been seen to hold; or Spec.
                        type: string
                      fullHighMm:
                        description: FullHighMm is the upper end of the full level's
                          90% interval, in mm.
                        type: number
                      fullLowMm:
                        description: FullLowMm is the lower end of the full level's
                          90% interval, in mm. A level from the spec has none.
                        type: number
                      fullMm:
                        description: FullMm is the water that the root zone holds
                          when full, in mm.
                        type: number
                      highMm:
                        description: HighMm is the upper end of the water's 90% interval,
                          in mm.
                        type: number
                      lowMm:
                        description: LowMm is the lower end of the water's 90% interval,
                          in mm.
                        type: number
                      refillFrom:
                        description: 'RefillFrom is what the refill level mostly rests
                          on: Soil, Probes or Spec.'
                        type: string
                      refillHighMm:
                        description: RefillHighMm is the upper end of the refill level's
                          90% interval, in mm.
                        type: number
                      refillLowMm:
                        description: RefillLowMm is the lower end of the refill level's
                          90% interval, in mm.
                        type: number
                      refillMm:
                        description: RefillMm is the water at which irrigation is
                          due, in mm.
                        type: number
                      waterMm:
                        description: WaterMm is the water in the root zone, in mm.
                        type: number
                    required:
                    - depthMeters
                    - fullFrom
                    - fullMm
                    - refillFrom
                    - refillMm
                    - waterMm
                    type: object
                  stress:
                    description: Stress is present if no plan within the system's
                      limits keeps the root zone above its refill level.
                    properties:
                      shortfallMm:
                        description: ShortfallMm is the furthest that it falls below
                          that level within the plan's 14 days, in mm.
                        type: number
                      time:
                        description: Time is when the root zone falls below its refill
                          level in spite of the plan.
                        format: date-time
                        type: string
                    required:
                    - shortfallMm
                    - time
                    type: object
                  summary:
                    description: |-
                      Summary is the advice in a few words, such as "24 mm in 3 days". Its days
                      count from status.estimateTime.
                    type: string
                  weather:
                    description: |-
                      Weather is what the forecast ran on: Forecast, one that was sent; Recent, the
                      last week's evapotranspiration and no rain; or ForecastThenRecent, where the
                      one that was sent does not cover all 14 days.
                    type: string
                required:
                - action
                type: object
              brief:
                description: Brief holds short forms of the top layer's parameters
                  and of the advice, for kubectl's columns.
                properties:
                  advice:
                    description: Advice is the advice's summary, such as "24mm in
                      3d".
                    type: string
                  alphaPerMeter:
                    description: AlphaPerMeter is van Genuchten's α, in 1/m.
                    type: number
                  kSatMetersPerSecond:
                    description: KSatMetersPerSecond is the saturated conductivity,
                      in m/s.
                    type: number
                  shapeN:
                    description: ShapeN is van Genuchten's n, which has no unit.
                    type: number
                  thetaR:
                    description: ThetaR is the residual moisture, in m³/m³.
                    type: number
                  thetaS:
                    description: ThetaS is the moisture at saturation, in m³/m³.
                    type: number
                type: object
              conditions:
                description: Conditions are Ready, Reconciling, Stalled, Converged,
                  Fresh, ReadingsLost and Suspended.
                items:
                  description: Condition contains details for one aspect of the current
                    state of this API Resource.
                  properties:
                    lastTransitionTime:
                      description: |-
                        lastTransitionTime is the last time the condition transitioned from one status to another.
                        This should be when the underlying condition changed.  If that is not known, then using the time when the API field changed is acceptable.
                      format: date-time
                      type: string
                    message:
                      description: |-
                        message is a human readable message indicating details about the transition.
                        This may be an empty string.
                      maxLength: 32768
                      type: string
                    observedGeneration:
                      description: |-
                        observedGeneration represents the .metadata.generation that the condition was set based upon.
                        For instance, if .metadata.generation is currently 12, but the .status.conditions[x].observedGeneration is 9, the condition is out of date
                        with respect to the current state of the instance.
                      format: int64
                      minimum: 0
                      type: integer
                    reason:
                      description: |-
                        reason contains a programmatic identifier indicating the reason for the condition's last transition.
                        Producers of specific condition types may define expected values and meanings for this field,
                        and whether the values are considered a guaranteed API.
                        The value should be a CamelCase string.
                        This field may not be empty.
                      maxLength: 1024
                      minLength: 1
                      pattern: ^[A-Za-z]([A-Za-z0-9_,:]*[A-Za-z0-9_])?$
                      type: string
                    status:
                      description: status of the condition, one of True, False, Unknown.
                      enum:
                      - "True"
                      - "False"
                      - Unknown
                      type: string
                    type:
                      description: type of condition in CamelCase or in foo.example.com/CamelCase.
                      maxLength: 316
                      pattern: ^([a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*/)?(([A-Za-z0-9][-A-Za-z0-9_.]*)?[A-Za-z0-9])$
                      type: string
                  required:
                  - lastTransitionTime
                  - message
                  - reason
                  - status
                  - type
                  type: object
                type: array
                x-kubernetes-list-map-keys:
                - type
                x-kubernetes-list-type: map
              crop:
                description: Crop is the stage of a named crop.
                properties:
                  coefficient:
                    description: Coefficient is the crop's present potential evapotranspiration
                      over the reference's (Kc).
                    type: number
                  day:
                    description: Day counts the days since the season began, within
                      it.
                    format: int32
                    type: integer
                  stage:
                    description: |-
                      Stage is Initial, Development, MidSeason or LateSeason within the season. Outside it, it is
                      Fallow, or Dormant for a tree or vine.
                    type: string
                required:
                - coefficient
                - stage
                type: object
              disagreement:
                description: |-
                  Disagreement is how far the nodes differ in moisture, in m³/m³. Under Adaptive it is
                  the most by which leaving one node out would move the model's profile. Under
                  Published it is the largest difference between two nodes' estimates.
                type: number
              estimateTime:
                description: EstimateTime is the time that the estimate is for, on
                  the readings' clock.
                format: date-time
                type: string
              layers:
                description: Layers are the estimated parameters of each layer, from
                  the surface down.
                items:
                  description: LayerStatus holds one layer's estimated parameters.
                  properties:
                    beta:
                      description: Beta holds the parameters of the retention curve.
                      properties:
                        alphaPerMeter:
                          description: AlphaPerMeter is van Genuchten's α, in 1/m.
                          properties:
                            high:
                              description: High is the upper end of the 90% interval.
                              type: number
                            low:
                              description: Low is the lower end of the 90% interval.
                              type: number
                            value:
                              description: Value is the best estimate.
                              type: number
                          required:
                          - value
                          type: object
                        shapeN:
                          description: ShapeN is van Genuchten's n, which has no unit.
                          properties:
                            high:
                              description: High is the upper end of the 90% interval.
                              type: number
                            low:
                              description: Low is the lower end of the 90% interval.
                              type: number
                            value:
                              description: Value is the best estimate.
                              type: number
                          required:
                          - value
                          type: object
                        thetaR:
                          description: ThetaR is the residual moisture, in m³/m³.
                          properties:
                            high:
                              description: High is the upper end of the 90% interval.
                              type: number
                            low:
                              description: Low is the lower end of the 90% interval.
                              type: number
                            value:
                              description: Value is the best estimate.
                              type: number
                          required:
                          - value
                          type: object
                        thetaS:
                          description: ThetaS is the moisture at saturation, in m³/m³.
                          properties:
                            high:
                              description: High is the upper end of the 90% interval.
                              type: number
                            low:
                              description: Low is the lower end of the 90% interval.
                              type: number
                            value:
                              description: Value is the best estimate.
                              type: number
                          required:
                          - value
                          type: object
                      required:
                      - alphaPerMeter
                      - shapeN
                      - thetaR
                      - thetaS
                      type: object
                    bottomMeters:
                      description: BottomMeters is the depth at which the layer ends,
                        in metres.
                      type: number
                    kSatMetersPerSecond:
                      description: KSatMetersPerSecond is the saturated conductivity,
                        in m/s. Published has none until its retention curve has converged.
                      properties:
                        high:
                          description: High is the upper end of the 90% interval.
                          type: number
                        low:
                          description: Low is the lower end of the 90% interval.
                          type: number
                        value:
                          description: Value is the best estimate.
                          type: number
                      required:
                      - value
                      type: object
                  required:
                  - bottomMeters
                  type: object
                type: array
                x-kubernetes-list-type: atomic
              mismatch:
                description: Mismatch is the latest recent time at which the probes
                  saw more or less water than was logged.
                properties:
                  depthMm:
                    description: DepthMm is the water that arrived less the water
                      that was logged, in millimetres.
                    type: number
                  end:
                    description: End is when they last did.
                    format: date-time
                    type: string
                  start:
                    description: Start is when the probes began to differ from the
                      log.
                    format: date-time
                    type: string
                required:
                - depthMm
                - end
                - start
                type: object
              missingPeers:
                description: MissingPeers names the pods that take no part in the
                  estimate, by their node or as spares. The others stand in for them.
                items:
                  type: string
                type: array
                x-kubernetes-list-type: atomic
              modelError:
                description: |-
                  ModelError is how far the model has lately lain from the probes, as a root mean
                  square in m³/m³. Under Adaptive it is that at the worst probe, and the profile follows
                  the probes all the same. Above 0.0035 the soil's parameters are effective ones and not the soil's own.
                type: number
              observedGeneration:
                default: -1
                description: ObservedGeneration is the generation of the spec that
                  the operator last acted on, or -1 before the first.
                format: int64
                type: integer
              pods:
                description: Pods is the number of ready pods over the number that
                  the spec asks for, spares included, such as 3/4.
                type: string
              profile:
                description: Profile is the estimated state at the centre of each
                  compartment, from the surface down.
                items:
                  description: ProfilePoint is the soil's state at one depth.
                  properties:
                    depthMeters:
                      description: DepthMeters is the depth below the surface, in
                        metres.
                      type: number
                    headMeters:
                      description: HeadMeters is the pressure head, in metres of water.
                        It is negative in unsaturated soil.
                      type: number
                    high:
                      description: High is the upper end of the moisture's 90% interval,
                        in m³/m³.
                      type: number
                    low:
                      description: Low is the lower end of the moisture's 90% interval,
                        in m³/m³.
                      type: number
                    moisture:
                      description: Moisture is the volumetric water content, in m³/m³.
                      type: number
                  required:
                  - depthMeters
                  - headMeters
                  - moisture
                  type: object
                type: array
                x-kubernetes-list-type: atomic
              readings:
                description: Readings counts the values that were stored, repeated
                  and refused.
                properties:
                  problems:
                    description: Problems says why values were refused, set aside
                      or left unread, and which may be misread.
                    items:
                      description: ReadingProblem is one cause of refused, unused
                        or doubtful values.
                      properties:
                        channel:
                          description: Channel is the channel concerned, such as "s1.moisture",
                            if it is only one.
                          type: string
                        count:
                          description: Count is how many values it concerns.
                          format: int64
                          type: integer
                        message:
                          description: Message describes one case, and names the setting
                            that resolves it if there is one.
                          type: string
                        reason:
                          description: Reason names the cause, such as BadNumber,
                            FutureTime or OutOfRange.
                          type: string
                      required:
                      - count
                      - message
                      - reason
                      type: object
                    type: array
                    x-kubernetes-list-type: atomic
                  refused:
                    description: Refused counts the values that were not stored. A
                      message that cannot be read counts as one.
                    format: int64
                    type: integer
                  repeated:
                    description: Repeated counts the values that were already held.
                    format: int64
                    type: integer
                  setAside:
                    description: |-
                      SetAside counts the values that are held but not used: fault codes, and values out of range.
                      An edit of the channel can bring them into use.
                    format: int64
                    type: integer
                  stored:
                    description: Stored counts the values that were new.
                    format: int64
                    type: integer
                required:
                - refused
                - repeated
                - stored
                type: object
              record:
                description: Record describes the readings that the field is known
                  to have held. Holding fewer is a loss.
                properties:
                  count:
                    description: Count is the number of values.
                    format: int64
                    type: integer
                  newestTime:
                    description: NewestTime is the time of the last.
                    format: date-time
                    type: string
                  oldestTime:
                    description: OldestTime is the time of the first.
                    format: date-time
                    type: string
                required:
                - count
                - newestTime
                - oldestTime
                type: object
              season:
                description: Season is the water that has entered and left the soil
                  this season.
                properties:
                  drainageMm:
                    description: DrainageMm is what left the bottom of the column.
                      It is negative where more rose from a water table.
                    type: number
                  evapotranspirationMm:
                    description: EvapotranspirationMm is what the model's crop transpired
                      and its soil evaporated.
                    type: number
                  irrigationMm:
                    description: IrrigationMm is the irrigation that reached the soil.
                    type: number
                  rainMm:
                    description: RainMm is the rain.
                    type: number
                  runoffMm:
                    description: RunoffMm is what the surface could not take in.
                    type: number
                  start:
                    description: Start is the planting date or the crop's first stage,
                      or the start of the record if that is later.
                    format: date-time
                    type: string
                required:
                - drainageMm
                - evapotranspirationMm
                - irrigationMm
                - rainMm
                - runoffMm
                - start
                type: object
              sensors:
                description: Sensors say whether each sensor's readings are used,
                  in the order of the spec.
                items:
                  description: SensorStatus is the state of one sensor.
                  properties:
                    lastReadingTime:
                      description: LastReadingTime is the time of the sensor's newest
                        reading.
                      format: date-time
                      type: string
                    message:
                      description: Message explains the reason.
                      type: string
                    name:
                      description: Name is the sensor's name in the spec.
                      type: string
                    parameters:
                      description: Parameters are this node's own estimate for the
                        layer that it sits in.
                      properties:
                        alphaPerMeter:
                          description: AlphaPerMeter is van Genuchten's α, in 1/m.
                          type: number
                        kSatMetersPerSecond:
                          description: KSatMetersPerSecond is the saturated conductivity,
                            in m/s, once there is an estimate of it.
                          type: number
                        shapeN:
                          description: ShapeN is van Genuchten's n, which has no unit.
                          type: number
                        thetaR:
                          description: ThetaR is the residual moisture, in m³/m³.
                          type: number
                        thetaS:
                          description: ThetaS is the moisture at saturation, in m³/m³.
                          type: number
                      required:
                      - alphaPerMeter
                      - shapeN
                      - thetaR
                      - thetaS
                      type: object
                    reason:
                      description: Reason says in one word why the sensor is not Healthy,
                        such as Stuck or Frozen.
                      type: string
                    state:
                      description: State is Healthy, Silent where readings have stopped,
                        or Faulty where they are left out.
                      type: string
                  required:
                  - name
                  - state
                  type: object
                type: array
                x-kubernetes-list-type: atomic
              simulated:
                description: Simulated says that the readings come from spec.simulation,
                  and not from real sensors.
                type: boolean
              singleCopy:
                description: SingleCopy says that some readings are held by one pod
                  only, and would go with its volume.
                type: boolean
              weather:
                description: Weather says where the reference evapotranspiration of
                  a field with spec.weather comes from.
                properties:
                  credit:
                    description: Credit is the attribution that the service asks for
                      wherever its data are shown.
                    type: string
                  estimated:
                    description: |-
                      Estimated names the inputs that Penman-Monteith lacked, and estimated as FAO-56 does: any of
                      humidity, windSpeed and solarRadiation.
                    items:
                      type: string
                    type: array
                    x-kubernetes-list-type: atomic
                  method:
                    description: |-
                      Method gave the latest reference evapotranspiration: Read from surface.referenceET;
                      HourlyPenmanMonteith or DailyPenmanMonteith from the station; Service; or None, if the last
                      days have none.
                    type: string
                  serviceError:
                    description: ServiceError says why the field does not get fresh
                      weather from the operator's service.
                    type: string
                  warning:
                    description: Warning says why the station's latest readings cannot
                      be right.
                    type: string
                type: object
            type: object
        required:
        - spec
        type: object
        x-kubernetes-validations:
        - message: metadata.name must be at most 56 lower-case letters, digits and
            hyphens, start with a letter and not end with a hyphen, because it names
            the Service <name>-ingest
          rule: self.metadata.name.matches('^[a-z]([-a-z0-9]{0,54}[a-z0-9])?$')
    served: true
    storage: true
    subresources:
      status: {}
