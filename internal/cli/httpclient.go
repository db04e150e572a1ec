package cli

import (
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"net/http"
	"strings"
	"sync"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/crypto/x509roots/fallback/bundle"
)

// answerTimeout is how long a pod may take to answer once it has the whole request.
const answerTimeout = 5 * time.Minute

// newHTTPClient returns a client for the field at address that trusts caFile, if that is not empty.
func newHTTPClient(cmd *cobra.Command, address, caFile string) (*http.Client, error) {
	transport := http.DefaultTransport.(*http.Transport).Clone()
	transport.ResponseHeaderTimeout = answerTimeout
	if caFile != "" {
		data, err := readInput(cmd, caFile)
		if err != nil {
			return nil, fmt.Errorf("--ca-file: %w", err)
		}
		roots := x509.NewCertPool()
		if !roots.AppendCertsFromPEM(data) {
			return nil, fmt.Errorf("--ca-file: %s holds no PEM certificate", caFile)
		}
		transport.TLSClientConfig = &tls.Config{RootCAs: roots}
	} else if strings.HasPrefix(address, "https:") {
		setFallbackRoots()
	}
	return &http.Client{
		Transport: transport,
		// Following a redirect would turn a POST into a GET, and lose its readings.
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}, nil
}

// setFallbackRoots provides root certificates for a system that has none, such as
// the image. Importing the fallback package would parse them at every start.
var setFallbackRoots = sync.OnceFunc(func() {
	roots := x509.NewCertPool()
	for root := range bundle.Roots() {
		if cert, err := x509.ParseCertificate(root.Certificate); err == nil {
			roots.AddCertWithConstraint(cert, root.Constraint)
		}
	}
	x509.SetFallbackRoots(roots)
})
