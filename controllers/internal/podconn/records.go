package podconn

import (
	"encoding/binary"
	"net"
)

// A TLS record begins with its type, its version, and two bytes that give the length of the rest (RFC 8446, section 5.1).
const recordHeaderBytes = 5

// recordReader ends each read at the end of a TLS record. Package tls reads as far ahead as its buffer allows,
// doubles the buffer to finish the record that it stopped in, and never shrinks it. This way it needs room for only one.
type recordReader struct {
	net.Conn
	header [recordHeaderBytes]byte
	// got counts the bytes of the header that have been read, and left those of the record that follow a whole one.
	got, left int
}

func (r *recordReader) Read(b []byte) (int, error) {
	if r.left > 0 {
		n, err := r.Conn.Read(b[:min(len(b), r.left)])
		r.left -= n
		return n, err
	}
	n, err := r.Conn.Read(b[:min(len(b), recordHeaderBytes-r.got)])
	if r.got += copy(r.header[r.got:], b[:n]); r.got == recordHeaderBytes {
		r.got, r.left = 0, int(binary.BigEndian.Uint16(r.header[3:]))
	}
	return n, err
}
