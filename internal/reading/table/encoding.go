package table

import (
	"bufio"
	"bytes"
	"io"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

const byteOrderMark = "\ufeff"

// Decode returns r with UTF-16 turned into UTF-8 and a leading byte-order mark removed.
func Decode(r io.Reader) io.Reader {
	buffered := bufio.NewReader(r)
	head, err := buffered.Peek(4)
	if err != nil {
		// Peek has taken the error, which the caller must still meet.
		return io.MultiReader(bytes.NewReader(bytes.TrimPrefix(head, []byte(byteOrderMark))), failing{err})
	}
	order := unicode.LittleEndian
	switch {
	case bytes.HasPrefix(head, []byte(byteOrderMark)):
		_, _ = buffered.Discard(len(byteOrderMark)) // Peek has buffered these bytes.
		return buffered
	case head[0] == 0xff && head[1] == 0xfe, head[0] != 0 && head[1] == 0 && head[3] == 0:
	case head[0] == 0xfe && head[1] == 0xff, head[0] == 0 && head[1] != 0 && head[2] == 0:
		order = unicode.BigEndian
	default:
		return buffered
	}
	return transform.NewReader(buffered, unicode.UTF16(order, unicode.UseBOM).NewDecoder())
}

type failing struct{ err error }

func (f failing) Read([]byte) (int, error) { return 0, f.err }
