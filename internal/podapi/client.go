package podapi

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"strings"
)

// maxReplyBytes bounds a report or a receipt. The largest field's report is a tenth of it.
const maxReplyBytes = 1 << 20

// Client calls one pod, or a field's ingest Service.
type Client struct {
	// URL is the scheme and address, such as "http://north-ingest:8080".
	URL string
	// Token is the field's token. PeerPort needs none, but HTTP must then present
	// the operator's certificate and expect the field's Identity as the server's name.
	Token string
	// HTTP defaults to http.DefaultClient.
	HTTP *http.Client
}

// StatusError is a reply other than success.
type StatusError struct {
	Code    int
	Message string
}

func (e *StatusError) Error() string {
	return fmt.Sprintf("%d %s: %s", e.Code, http.StatusText(e.Code), e.Message)
}

// Temporary reports whether the same request may succeed later or on another pod.
func (e *StatusError) Temporary() bool {
	return e.Code == http.StatusTooManyRequests || e.Code >= http.StatusInternalServerError
}

// Report returns the pod's report.
func (c *Client) Report(ctx context.Context) (*Report, error) {
	return c.Inquire(ctx, Inquiry{})
}

// Send posts a file or a message, whose format the pod tells from its content.
// Sending it again is harmless. With a StatusError, the receipt still says what
// was stored and refused.
func (c *Client) Send(ctx context.Context, body io.Reader) (Receipt, error) {
	resp, err := c.do(ctx, http.MethodPost, ReadingsPath, body)
	if err != nil {
		return Receipt{}, err
	}
	defer resp.Body.Close()
	return readReceipt(resp)
}

// SetForecast replaces the field's weather forecast.
func (c *Client) SetForecast(ctx context.Context, body io.Reader) error {
	resp, err := c.do(ctx, http.MethodPut, ForecastPath, body)
	if err != nil {
		return err
	}
	defer resp.Body.Close()
	_, err = readReceipt(resp)
	return err
}

// Get opens an export. The path may carry a query. The caller closes the result.
func (c *Client) Get(ctx context.Context, path string) (io.ReadCloser, error) {
	resp, err := c.do(ctx, http.MethodGet, path, nil)
	if err != nil {
		return nil, err
	}
	if resp.StatusCode == http.StatusOK {
		return resp.Body, nil
	}
	defer resp.Body.Close()
	_, err = readReceipt(resp)
	return nil, err
}

func (c *Client) do(ctx context.Context, method, path string, body io.Reader) (*http.Response, error) {
	req, err := c.newRequest(ctx, method, path, body)
	if err != nil {
		return nil, err
	}
	return c.send(req)
}

func (c *Client) newRequest(ctx context.Context, method, path string, body io.Reader) (*http.Request, error) {
	req, err := http.NewRequestWithContext(ctx, method, strings.TrimSuffix(c.URL, "/")+path, body)
	if err != nil {
		return nil, err
	}
	if c.Token != "" {
		req.Header.Set("Authorization", "Bearer "+c.Token)
	}
	return req, nil
}

func (c *Client) send(req *http.Request) (*http.Response, error) {
	if c.HTTP == nil {
		return http.DefaultClient.Do(req)
	}
	return c.HTTP.Do(req)
}

func readReceipt(resp *http.Response) (Receipt, error) {
	var receipt Receipt
	err := json.NewDecoder(io.LimitReader(resp.Body, maxReplyBytes)).Decode(&receipt)
	if err != nil {
		receipt.Error = "the reply is not an estimator's: " + err.Error()
	}
	if err != nil || resp.StatusCode != http.StatusOK {
		return receipt, &StatusError{Code: resp.StatusCode, Message: receipt.Error}
	}
	return receipt, nil
}
