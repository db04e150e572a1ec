package v1alpha1

import (
	"regexp"
	"slices"

	"k8s.io/apimachinery/pkg/util/validation/field"
)

// MQTT subscribes the field's pods to a broker. Each pod keeps a persistent session of its own, and
// acknowledges a message only once its readings are stored.
type MQTT struct {
	// URL is the broker's address: mqtts://host:8883 with TLS or mqtt://host:1883 without, or
	// wss:// and ws:// for WebSockets. Credentials go in the Secret.
	// +kubebuilder:validation:MaxLength=512
	// +kubebuilder:validation:Pattern=`^(mqtts?|wss?)://[^/@?#\s]+(/[^\s]*)?$`
	URL string `json:"url"`

	// Topics are the topic filters to subscribe to, such as "application/+/device/+/event/up".
	// +kubebuilder:validation:MinItems=1
	// +kubebuilder:validation:MaxItems=64
	// +kubebuilder:validation:items:MinLength=1
	// +kubebuilder:validation:items:MaxLength=256
	// +kubebuilder:validation:items:Pattern=`^(([^/+#]*|\+)/)*([^/+#]*|\+|#)$`
	// +listType=atomic
	Topics []string `json:"topics"`

	// Protocol is the version of MQTT: v3.1.1, which every broker speaks, or v5. Default: v3.1.1.
	// +kubebuilder:validation:Enum=v3.1.1;v5
	// +optional
	Protocol string `json:"protocol,omitempty"`

	// SecretName names a Secret in the field's namespace that carries the label
	// soilfield.dev/secret-for: mqtt. Each of its keys is optional: username and password; ca.crt,
	// to trust in place of the public roots; and tls.crt with tls.key, a client certificate.
	// +kubebuilder:validation:MaxLength=253
	// +kubebuilder:validation:Pattern=`^[a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*$`
	// +optional
	SecretName string `json:"secretName,omitempty"`
}

var (
	brokerPattern = regexp.MustCompile(`^(mqtts?|wss?)://[^/@?#\s]+(/[^\s]*)?$`)
	topicPattern  = regexp.MustCompile(`^(([^/+#]*|\+)/)*([^/+#]*|\+|#)$`)
)

func (m *MQTT) validate(path *field.Path) field.ErrorList {
	if m == nil {
		return nil
	}
	return slices.Concat(
		required(path.Child("url"), m.URL != ""),
		maxLength(path.Child("url"), m.URL, 512),
		// The value is left out of the message: a malformed address may hold a password.
		rule(path.Child("url"), m.URL == "" || brokerPattern.MatchString(m.URL),
			"must be an mqtts://, mqtt://, wss:// or ws:// address with no credentials in it"),
		required(path.Child("topics"), len(m.Topics) > 0),
		maxItems(path.Child("topics"), len(m.Topics), 64),
		oneOf(path.Child("protocol"), m.Protocol, "v3.1.1", "v5"),
		maxLength(path.Child("secretName"), m.SecretName, 253),
		matches(path.Child("secretName"), m.SecretName, objectNamePattern, "the name of a Secret"),
		each(path.Child("topics"), m.Topics, validateTopic),
	)
}

func validateTopic(path *field.Path, topic string) field.ErrorList {
	return slices.Concat(
		required(path, topic != ""),
		maxLength(path, topic, 256),
		matches(path, topic, topicPattern, "a topic filter, in which + fills one level and # the last"),
	)
}
