//go:build e2e

package rig

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"encoding/json"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"time"

	corev1 "k8s.io/api/core/v1"
	metav1 "k8s.io/apimachinery/pkg/apis/meta/v1"
	"sigs.k8s.io/controller-runtime/pkg/client"

	"github.com/soilfield/soilfield/api/v1alpha1"
	"github.com/soilfield/soilfield/estimator"
	"github.com/soilfield/soilfield/internal/field"
	"github.com/soilfield/soilfield/internal/pki"
	"github.com/soilfield/soilfield/internal/podapi"
)

// EstimateTime is the time of every stand-in's estimate.
var EstimateTime = time.Now().Truncate(time.Minute)

// Readings is how many readings every stand-in holds.
const Readings = 1000

// serve answers for a pod from the Secret and the ConfigMap that it mounts, through the handlers that a real pod puts around its report.
func (s *StandIns) serve(listener net.Listener, pod *corev1.Pod) *http.Server {
	mounts := map[string]client.ObjectKey{}
	for _, volume := range pod.Spec.Volumes {
		if volume.Secret != nil {
			mounts[volume.Name] = client.ObjectKey{Namespace: pod.Namespace, Name: volume.Secret.SecretName}
		} else if volume.ConfigMap != nil {
			mounts[volume.Name] = client.ObjectKey{Namespace: pod.Namespace, Name: volume.ConfigMap.Name}
		}
	}
	sensor := pod.Labels[v1alpha1.SensorLabel]
	report := podapi.Conditional(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		s.answer(w, r, mounts[podapi.FieldDir], sensor)
	}))
	trusted := func() *x509.CertPool {
		var secret corev1.Secret
		_ = s.client.Get(context.Background(), mounts[podapi.TLSDir], &secret) // Without it, nobody is trusted.
		return authorities(&secret)
	}
	server := &http.Server{ErrorLog: log.New(io.Discard, "", 0), IdleTimeout: 2 * time.Minute, Handler: pki.Recheck(trusted, report)}
	config := &tls.Config{GetConfigForClient: func(hello *tls.ClientHelloInfo) (*tls.Config, error) {
		return s.mutualTLS(hello.Context(), mounts[podapi.TLSDir])
	}}
	go func() { _ = server.Serve(tls.NewListener(listener, config)) }()
	return server
}

func (s *StandIns) mutualTLS(ctx context.Context, name client.ObjectKey) (*tls.Config, error) {
	var secret corev1.Secret
	if err := s.client.Get(ctx, name, &secret); err != nil {
		return nil, err
	}
	pair, err := tls.X509KeyPair(secret.Data[podapi.CertFile], secret.Data[podapi.KeyFile])
	return &tls.Config{
		Certificates: []tls.Certificate{pair}, ClientCAs: authorities(&secret), ClientAuth: tls.RequireAndVerifyClientCert, SessionTicketsDisabled: true,
		VerifyConnection: func(state tls.ConnectionState) error {
			return state.PeerCertificates[0].VerifyHostname(podapi.OperatorIdentity)
		},
	}, err
}

func authorities(secret *corev1.Secret) *x509.CertPool {
	roots := x509.NewCertPool()
	roots.AppendCertsFromPEM(secret.Data[podapi.CAFile])
	return roots
}

func (s *StandIns) answer(w http.ResponseWriter, r *http.Request, name client.ObjectKey, sensor string) {
	var config corev1.ConfigMap
	var told podapi.Field
	err := s.client.Get(r.Context(), name, &config)
	if err == nil {
		err = json.Unmarshal([]byte(config.Data[podapi.FieldFile]), &told)
	}
	if err != nil {
		http.Error(w, err.Error(), http.StatusServiceUnavailable)
		return
	}
	report := healthyReport(&told, sensor)
	report.Holdings.Sealed = r.URL.Path == podapi.SealPath
	report.Holdings.Until, _ = time.Parse(time.RFC3339, r.URL.Query().Get(podapi.UntilParameter)) // It is zero if absent.
	s.mu.Lock()
	behaviour := s.behaviours[client.ObjectKey{Namespace: told.Namespace, Name: told.Name}]
	s.mu.Unlock()
	if behaviour != nil && !behaviour(report) {
		<-r.Context().Done()
		return
	}
	_ = json.NewEncoder(w).Encode(report)
}

// healthyReport is as large as a real pod's: a converged profile of 32 points, and two weeks of advice.
func healthyReport(told *podapi.Field, sensor string) *podapi.Report {
	about := func(v float64) estimator.Interval {
		return estimator.Interval{Value: v, Low: v * 0.9731, High: v * 1.0277}
	}
	estimate := estimator.Estimate{Time: EstimateTime, Converged: true, Layers: []estimator.LayerEstimate{{
		ThetaS: about(0.43012), ThetaR: about(0.078123), Alpha: about(3.6123), N: about(1.5612), KSat: about(2.8912e-6),
	}}}
	for i := range 32 {
		estimate.Profile = append(estimate.Profile, estimator.Point{Depth: (float64(i) + 0.5) / 32, Moisture: about(0.31234), Head: -0.47123})
	}
	report := &podapi.Report{Sensor: sensor, Generation: told.Generation, NewestReading: EstimateTime, Holdings: &podapi.Holdings{
		Set: podapi.ReadingSet{Count: Readings}, CountUntil: Readings, Oldest: EstimateTime.AddDate(0, 0, -30), Newest: EstimateTime,
	}}
	report.Members = podapi.PodNames(&told.Spec)
	for range told.Spec.Sensors {
		estimate.Nodes = append(estimate.Nodes, estimator.NodeReport{
			Present: true, State: estimator.Healthy, LastReading: EstimateTime,
			Soil: estimator.Soil{ThetaS: 0.43012, ThetaR: 0.078123, Alpha: 3.6123, N: 1.5612, KSat: 2.8912e-6},
		})
	}
	report.Status = new(field.Status(&told.Spec, estimate))
	report.Status.Advice = &v1alpha1.Advice{Action: v1alpha1.AdviceWait, Summary: "24 mm in 3 days", RootZone: &v1alpha1.RootZone{}}
	for day := range 15 {
		report.Status.Advice.Forecast = append(report.Status.Advice.Forecast, v1alpha1.ForecastDay{
			Time:          metav1.NewTime(EstimateTime.AddDate(0, 0, day)),
			RootZoneWater: v1alpha1.RootZoneWater{WaterMm: 120.5, LowMm: new(110.5), HighMm: new(130.5)},
		})
	}
	return report
}

// NewField returns a field with sensors s1, s2 and so on.
func NewField(namespace, name string, sensors int) *v1alpha1.SoilField {
	f := &v1alpha1.SoilField{ObjectMeta: metav1.ObjectMeta{Namespace: namespace, Name: name}}
	f.Spec.Soil.DepthMeters = 1
	for i := 1; i <= sensors; i++ {
		f.Spec.Sensors = append(f.Spec.Sensors, v1alpha1.Sensor{
			Name: fmt.Sprint("s", i), DepthMeters: float64(i) / 8,
			Moisture: &v1alpha1.MoistureChannel{Channel: v1alpha1.Channel{Key: fmt.Sprint("theta_", i)}},
			Head:     &v1alpha1.HeadChannel{Channel: v1alpha1.Channel{Key: fmt.Sprint("head_", i)}},
		})
	}
	return f
}
