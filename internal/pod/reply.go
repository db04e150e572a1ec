package pod

import (
	"encoding/json"
	"io"
	"net/http"
	"time"

	"github.com/soilfield/soilfield/internal/podapi"
)

// errorReply and forecastReply are parts of a podapi.Receipt, so a client can read any reply as one.
type (
	errorReply struct {
		Error string `json:"error"`
	}
	forecastReply struct {
		Copies int `json:"copies"`
	}
)

func setContentType(w http.ResponseWriter, contentType string) {
	w.Header().Set("Content-Type", contentType)
	w.Header().Set("X-Content-Type-Options", "nosniff")
}

func writeJSON[T podapi.Report | podapi.Receipt | errorReply | forecastReply](w http.ResponseWriter, code int, value *T) {
	data, err := json.Marshal(value)
	if err != nil {
		http.Error(w, err.Error(), http.StatusInternalServerError)
		return
	}
	setContentType(w, "application/json")
	out := patient(w, nil)
	w.WriteHeader(code)
	_, _ = out.Write(append(data, '\n')) // A client that has gone cannot be told.
}

func writeError(w http.ResponseWriter, code int, message string) {
	writeJSON(w, code, &errorReply{Error: message})
}

// patientIO renews a connection's deadline before each read or write.
type patientIO struct {
	w       http.ResponseWriter
	body    io.Reader
	control *http.ResponseController
}

func patient(w http.ResponseWriter, body io.Reader) patientIO {
	return patientIO{w, body, http.NewResponseController(w)}
}

func (p patientIO) Read(b []byte) (int, error) {
	_ = p.control.SetReadDeadline(time.Now().Add(stallTimeout)) // The read reports a closed connection.
	return p.body.Read(b)
}

func (p patientIO) Write(b []byte) (int, error) {
	_ = p.control.SetWriteDeadline(time.Now().Add(stallTimeout)) // The write reports a closed connection.
	return p.w.Write(b)
}
