package message

import (
	"bytes"
	"errors"
	"fmt"
	"net/url"

	"github.com/soilfield/soilfield/internal/lazy"
)

// formStart matches two members of a form, such as Ecowitt's and Ambient's weather stations post.
var formStart = lazy.MustCompile(`^&?[\w.%-]+=[^&\r\n]*&[\w.%-]+=`)

// maxFormMembers is several times what a station with every sensor sends.
const maxFormMembers = 2048

// parseForm reads a form as a plain object.
func parseForm(line []byte) ([]Record, error) {
	if bytes.Count(line, []byte("&")) >= maxFormMembers {
		return nil, fmt.Errorf("it has more than %d members", maxFormMembers)
	}
	values, err := url.ParseQuery(string(line))
	if err != nil || !bytes.Contains(line, []byte("=")) {
		// The cause is left out, since it may quote a station's password.
		return nil, errors.New("it must be name=value pairs, joined by & and escaped by %")
	}
	m := object{}
	for name := range values {
		// A station whose clock is not set says "now".
		if value := values.Get(name); value != "now" {
			m[name] = value
		}
	}
	return plain(m), nil
}
