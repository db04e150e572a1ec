package pod

import (
	"maps"
	"math"
	"net/http"
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/soilfield/soilfield/api/v1alpha1"
	"github.com/soilfield/soilfield/estimator"
	"github.com/soilfield/soilfield/internal/pod/exposition"
	"github.com/soilfield/soilfield/internal/podapi"
	"github.com/soilfield/soilfield/internal/reading"
)

// maxScrapes bounds the memory that scrapes take at one time, since anyone may ask for one.
const maxScrapes = 4

// metrics holds what is counted as it happens. All else is read at each scrape.
type metrics struct {
	steps   *exposition.Histogram
	handler http.Handler

	mu sync.Mutex
	// readings counts values by outcome, and refused by reason.
	readings, refused map[string]int64
}

func newMetrics(p *pod) *metrics {
	m := &metrics{
		steps:    exposition.NewHistogram(0.001, 0.004, 0.016, 0.064, 0.256, 1.024, 4.096, 16.384),
		readings: map[string]int64{}, refused: map[string]int64{},
	}
	m.count(v1alpha1.ReadingCounts{})
	scrapes := make(chan struct{}, maxScrapes)
	m.handler = http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		select {
		case scrapes <- struct{}{}:
			defer func() { <-scrapes }()
			m.scrape(w, p)
		default:
			http.Error(w, "too many scrapes are in progress", http.StatusServiceUnavailable)
		}
	})
	return m
}

func (m *metrics) count(c v1alpha1.ReadingCounts) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.readings["stored"] += c.Stored
	m.readings["repeated"] += c.Repeated
	m.readings["refused"] += c.Refused
	for _, problem := range c.Problems {
		if !reading.IsRemark(problem) {
			m.refused[problem.Reason] += problem.Count
		}
	}
}

// scrape gives no series until the field's file is read, since each has the field's name.
func (m *metrics) scrape(w http.ResponseWriter, p *pod) {
	setContentType(w, exposition.ContentType)
	e := p.engine.Load()
	if e == nil {
		return
	}
	page := exposition.NewPage("field", e.Name, "sensor", p.Sensor)
	page.Process()
	m.addCounts(page)
	snapshot{p, e}.addTo(page)
	_, _ = page.WriteTo(w) // A client that has gone cannot be told.
}

func (m *metrics) addCounts(page *exposition.Page) {
	page.Histogram(podapi.MetricStepSeconds, "Time to solve one step, rounds with peers included.", m.steps)
	m.mu.Lock()
	defer m.mu.Unlock()
	for _, outcome := range slices.Sorted(maps.Keys(m.readings)) {
		page.Counter(podapi.MetricReadings, "Values that entered through this pod, by what became of them.", float64(m.readings[outcome]), "outcome", outcome)
	}
	for _, reason := range slices.Sorted(maps.Keys(m.refused)) {
		page.Counter(podapi.MetricRefused, "Values that this pod refused or set aside, by reason.", float64(m.refused[reason]), "reason", reason)
	}
}

// snapshot collects a pod's present state.
type snapshot struct {
	pod    *pod
	engine *engine
}

func (s snapshot) addTo(page *exposition.Page) {
	e, g := s.engine, gauges{page}
	shown := e.showing()
	report := e.reportOf(shown, time.Time{})
	page.Counter(podapi.MetricRewinds, "Times that this pod took the field back over earlier steps.", float64(e.rewinds.Load()))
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
	g.sensorStates(e, report)
	if e.leads() {
		g.estimate(shown.estimate)
		g.advice(report.Status.Advice)
	}
}

// gauges adds gauges to a scrape. Labels are given as name, value, name, value.
type gauges struct{ page *exposition.Page }

// set leaves out a value that is not known.
func (g gauges) set(name, help string, value float64, labels ...string) {
	if !math.IsNaN(value) {
		g.page.Gauge(name, help, value, labels...)
	}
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

// sensorStates gives the states of a pod's own sensors, and in the leader also of those whose pods take no part.
func (g gauges) sensorStates(e *engine, report *podapi.Report) {
	podOf := podapi.PodOfEachSensor(&e.Spec)
	for _, sensor := range report.Status.Sensors {
		if pod, ok := podOf[sensor.Name]; pod == e.name || ok && e.leads() && report.Lacks(pod) {
			for _, state := range []v1alpha1.SensorState{v1alpha1.SensorHealthy, v1alpha1.SensorSilent, v1alpha1.SensorFaulty} {
				g.flag(podapi.MetricSensorState, "1 for the state of a sensor.", sensor.State == state, "sensor", sensor.Name, "state", string(state))
			}
		}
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
