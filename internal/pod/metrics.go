package pod

import (
	"math"
	"net/http"
	"strconv"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"
	dto "github.com/prometheus/client_model/go"

	"github.com/soilfield/soilfield/api/v1alpha1"
	"github.com/soilfield/soilfield/estimator"
	"github.com/soilfield/soilfield/internal/podapi"
	"github.com/soilfield/soilfield/internal/reading"
)

// metrics holds what is counted as it happens. All else is read at each scrape.
type metrics struct {
	readings, refused *prometheus.CounterVec
	steps             prometheus.Histogram
	handler           http.Handler
}

func newMetrics(p *pod) *metrics {
	m := &metrics{
		readings: prometheus.NewCounterVec(prometheus.CounterOpts{
			Name: podapi.MetricReadings, Help: "Values that entered through this pod, by what became of them.",
		}, []string{"outcome"}),
		refused: prometheus.NewCounterVec(prometheus.CounterOpts{
			Name: podapi.MetricRefused, Help: "Values that this pod refused or set aside, by reason.",
		}, []string{"reason"}),
		steps: prometheus.NewHistogram(prometheus.HistogramOpts{
			Name: podapi.MetricStepSeconds, Help: "Time to solve one step, rounds with peers included.",
			Buckets: prometheus.ExponentialBuckets(0.001, 4, 8),
		}),
	}
	m.count(v1alpha1.ReadingCounts{})
	process := collectors.NewProcessCollector(collectors.ProcessCollectorOpts{})
	// The field's name is not known until its file is read, so each scrape has its own registry.
	gather := prometheus.GathererFunc(func() ([]*dto.MetricFamily, error) {
		registry := prometheus.NewRegistry()
		if e := p.engine.Load(); e != nil {
			ofField := prometheus.WrapRegistererWith(prometheus.Labels{"field": e.Name}, registry)
			ofField.MustRegister(sensorStates{e})
			prometheus.WrapRegistererWith(prometheus.Labels{"sensor": p.Sensor}, ofField).
				MustRegister(m.readings, m.refused, m.steps, process, snapshot{p, e})
		}
		return registry.Gather()
	})
	// A compressor would take more memory than the whole reply.
	m.handler = promhttp.HandlerFor(gather, promhttp.HandlerOpts{DisableCompression: true, MaxRequestsInFlight: 4})
	return m
}

func (m *metrics) count(c v1alpha1.ReadingCounts) {
	m.readings.WithLabelValues("stored").Add(float64(c.Stored))
	m.readings.WithLabelValues("repeated").Add(float64(c.Repeated))
	m.readings.WithLabelValues("refused").Add(float64(c.Refused))
	for _, problem := range c.Problems {
		if !reading.IsRemark(problem) {
			m.refused.WithLabelValues(problem.Reason).Add(float64(problem.Count))
		}
	}
}

// snapshot collects a pod's present state.
type snapshot struct {
	pod    *pod
	engine *engine
}

// Describe sends nothing, since which metrics there are depends on the state.
func (snapshot) Describe(chan<- *prometheus.Desc) {}

// Collect implements prometheus.Collector.
func (s snapshot) Collect(out chan<- prometheus.Metric) {
	e, g := s.engine, gauges(out)
	report := e.report()
	out <- prometheus.MustNewConstMetric(prometheus.NewDesc(podapi.MetricRewinds, "Times that this pod took the field back over earlier steps.", nil, nil),
		prometheus.CounterValue, float64(e.rewinds.Load()))
	g.set(podapi.MetricPeersUnreachable, "Pods of the field that do not answer this one.", float64(len(report.Unreachable)))
	g.flag(podapi.MetricSingleCopy, "1 if some readings may be on this pod only.", report.SingleCopy)
	g.flag(podapi.MetricStoreFailing, "1 if readings or estimates cannot be stored.", report.StorageError != "")
	if size, err := e.store.Size(); err == nil {
		g.set(podapi.MetricStoreBytes, "Size of the pod's store.", float64(size))
	}
	if e.Spec.MQTT != nil && len(e.Spec.MQTT.Topics) > 0 {
		g.flag(podapi.MetricBrokerConnected, "1 if the pod is subscribed to the broker.", s.pod.broker.state.get() == nil)
	}
	if !report.NewestReading.IsZero() {
		g.set(podapi.MetricNewestReading, "Time of the newest reading.", float64(report.NewestReading.Unix()))
	}
	if report.Status == nil {
		return
	}
	g.set(podapi.MetricEstimateTime, "Time that the estimate is for.", float64(report.EstimateTime().Unix()))
	if e.leads() {
		g.estimate(e.showing().estimate)
		g.advice(report.Status.Advice)
	}
}

// sensorStates collects the states of a pod's own sensors, and in the leader also of those whose pods take no part.
type sensorStates struct{ *engine }

// Describe sends nothing, since which sensors there are depends on the state.
func (sensorStates) Describe(chan<- *prometheus.Desc) {}

// Collect implements prometheus.Collector.
func (e sensorStates) Collect(out chan<- prometheus.Metric) {
	report, podOf := e.report(), map[string]string{}
	if report.Status == nil {
		return
	}
	for _, pod := range e.pods {
		for _, i := range pod.Sensors {
			podOf[e.Spec.Sensors[i].Name] = pod.Name
		}
	}
	for _, sensor := range report.Status.Sensors {
		if pod, ok := podOf[sensor.Name]; pod == e.name || ok && e.leads() && report.Lacks(pod) {
			for _, state := range []v1alpha1.SensorState{v1alpha1.SensorHealthy, v1alpha1.SensorSilent, v1alpha1.SensorFaulty} {
				gauges(out).flag(podapi.MetricSensorState, "1 for the state of a sensor.", sensor.State == state, "sensor", sensor.Name, "state", string(state))
			}
		}
	}
}

// gauges sends gauges to a scrape. Labels are given as name, value, name, value.
type gauges chan<- prometheus.Metric

// set leaves out a value that is not known.
func (g gauges) set(name, help string, value float64, labels ...string) {
	if math.IsNaN(value) {
		return
	}
	fixed := prometheus.Labels{}
	for i := 0; i+1 < len(labels); i += 2 {
		fixed[labels[i]] = labels[i+1]
	}
	g <- prometheus.MustNewConstMetric(prometheus.NewDesc(name, help, nil, fixed), prometheus.GaugeValue, value)
}

func (g gauges) flag(name, help string, on bool, labels ...string) {
	value := 0.0
	if on {
		value = 1
	}
	g.set(name, help, value, labels...)
}

func (g gauges) interval(name, help string, v estimator.Interval, labels ...string) {
	for bound, value := range map[string]float64{"value": v.Value, "low": v.Low, "high": v.High} {
		g.set(name, help, value, append(labels, "bound", bound)...)
	}
}

func (g gauges) estimate(e *estimator.Estimate) {
	g.flag(podapi.MetricConverged, "1 if the nodes agree and data has settled the parameters.", e.Converged)
	g.set(podapi.MetricDisagreement, "Largest difference in moisture between two nodes' estimates, in m³/m³.", e.Disagreement)
	for _, p := range e.Profile {
		g.interval(podapi.MetricMoisture, "Volumetric water content, in m³/m³, with its 90% interval.",
			p.Moisture, "depth_meters", strconv.FormatFloat(p.Depth, 'f', 4, 64))
	}
	for layer, l := range e.Layers {
		for i, v := range parameters(l) {
			g.interval(podapi.MetricParameter, "A hydraulic parameter, in the unit of its name, with its 90% interval.",
				v, "layer", strconv.Itoa(layer), "parameter", parameterNames[i])
		}
	}
}

func (g gauges) advice(a *v1alpha1.Advice) {
	if a == nil || a.RootZone == nil {
		return
	}
	for level, mm := range map[string]float64{"current": a.RootZone.WaterMm, "full": a.RootZone.FullMm, "refill": a.RootZone.RefillMm} {
		g.set(podapi.MetricRootZoneWater, "Water in the root zone, and the levels that advice works to.", mm/1000, "level", level)
	}
}
