// Package podapi holds what the operator, the command line and an estimator pod
// agree on: files, ports, routes, identities, reports and metric names.
package podapi

import (
	"time"

	"github.com/soilfield/soilfield/api/v1alpha1"
)

// SensorFlag gives the pod's name among Pods, as in "--sensor=s1". It is the only
// argument that a pod needs. All else comes from mounted files, which the pod
// reloads, so that no edit of a field restarts it.
const SensorFlag = "sensor"

// The pod's ports.
const (
	// IngestPort serves readings and exports over HTTP, to holders of the token.
	IngestPort = 8080
	// PeerPort serves peers and the operator over mutual TLS.
	PeerPort = 8443
	// MetricsPort serves metrics and probes over HTTP, to anyone.
	MetricsPort = 9090
)

// The routes.
const (
	// ReadingsPath takes readings by POST, a correction by PUT, and exports them by GET.
	ReadingsPath = "/v1/readings"
	// EstimatesPath exports the history of the profile.
	EstimatesPath = "/v1/estimates"
	// ParametersPath exports the history of the soil's parameters.
	ParametersPath = "/v1/parameters"
	// ForecastPath takes a weather forecast by PUT and returns it by GET.
	ForecastPath = "/v1/forecast"
	// ReportPath returns a Report, on IngestPort and on PeerPort.
	ReportPath = "/v1/report"
	// SealPath seals the pod for SealTime by POST, and then returns its Report. It is on PeerPort only.
	SealPath = "/v1/seal"

	MetricsPath = "/metrics"
	// LivePath answers unless a step or a write has hung for many minutes.
	LivePath = "/healthz"
	// ReadyPath answers once the pod can take readings and has refilled from the peers that
	// are reachable. A pod that starts empty waits up to a minute for others. None waits for data.
	ReadyPath = "/readyz"
)

// DataDir is where the pod's volume is mounted. The pod writes nowhere else.
const DataDir = "/var/lib/soilfield"

// ConfigDir holds the pod's read-only files. Mount whole directories: the
// kubelet never updates a subPath.
const ConfigDir = "/etc/soilfield"

// The directories under ConfigDir, and the files in each.
const (
	// FieldDir holds FieldFile, a Field in JSON.
	FieldDir  = "field"
	FieldFile = "field.json"

	// IngestDir holds TokenFile.
	IngestDir = "ingest"
	TokenFile = "token"

	// TLSDir holds the field's certificate, its key, and the authorities to trust.
	TLSDir   = "tls"
	CAFile   = "ca.crt"
	CertFile = "tls.crt"
	KeyFile  = "tls.key"

	// MQTTDir holds the broker's Secret: any of UsernameFile, PasswordFile,
	// CAFile, CertFile and KeyFile. It may be absent.
	MQTTDir      = "mqtt"
	UsernameFile = "username"
	PasswordFile = "password"
)

// Field is what every pod of a field is told.
type Field struct {
	Namespace string `json:"namespace"`
	Name      string `json:"name"`
	// UID tells this field from every other, and fixes its Identity.
	UID        string `json:"uid"`
	Generation int64  `json:"generation"`
	// Created is the field's creation time. A simulated field's history ends there.
	Created time.Time              `json:"created"`
	Spec    v1alpha1.SoilFieldSpec `json:"spec"`
	// Former names the pods that Spec no longer asks for. They hold readings, and take no part in the
	// estimate. A removed node's pod is one, until another pod has its readings.
	Former []string `json:"former,omitempty"`
	// Peers gives the host:port of each pod, by its name in Pods or in Former.
	Peers map[string]string `json:"peers"`
}

// OperatorIdentity is the DNS name in the operator's client certificate. It
// opens ReportPath, SealPath and nothing else.
const OperatorIdentity = "operator.soilfield.internal"

// Identity returns the DNS name in the certificate that a field's pods share,
// for use as both server and client. It is checked in place of the address
// dialled, so the cluster's domain and the pods' addresses do not matter.
func Identity(uid string) string { return uid + ".field.soilfield.internal" }
