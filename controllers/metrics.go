package controllers

import (
	"context"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"
	"sigs.k8s.io/controller-runtime/pkg/log"

	"github.com/soilfield/soilfield/api/v1alpha1"
)

var conditionMetric = prometheus.NewDesc("soilfield_condition",
	"Whether a condition of a field is true. Stalled, Reconciling, Suspended and ReadingsLost are absent unless they are.",
	[]string{"namespace", "field", "type"}, nil)

var quietPolls = prometheus.NewCounter(prometheus.CounterOpts{
	Name: "soilfield_quiet_polls_total", Help: "Polls of a field's pods that brought no news, and so called for no reconciliation.",
})

// conditionCollector reads conditions from the cache at each scrape, so a deleted field leaves no series behind.
type conditionCollector struct {
	fields  client.Reader
	elected <-chan struct{}
}

func (conditionCollector) Describe(descriptions chan<- *prometheus.Desc) {
	descriptions <- conditionMetric
	for _, metric := range fleetMetrics {
		descriptions <- metric
	}
}

func (c conditionCollector) Collect(metrics chan<- prometheus.Metric) {
	select {
	case <-c.elected:
	default:
		return // A standby would double every series.
	}
	ctx, cancel := context.WithTimeout(context.Background(), 5*time.Second)
	defer cancel()
	var fields v1alpha1.SoilFieldList
	if err := c.fields.List(ctx, &fields, client.UnsafeDisableDeepCopy); err != nil {
		log.Log.Error(err, "Listing fields for metrics")
		return
	}
	for i := range fields.Items {
		f := &fields.Items[i]
		collectAdvice(metrics, f)
		for _, condition := range f.Status.Conditions {
			value := 0.0
			if condition.Status == metav1.ConditionTrue {
				value = 1
			}
			metrics <- prometheus.MustNewConstMetric(conditionMetric, prometheus.GaugeValue, value, f.Namespace, f.Name, condition.Type)
		}
	}
}
