package itemfile

import (
	"bytes"
	"encoding/json"
	"errors"
	"hash/fnv"
	"reflect"
	"strconv"
	"strings"

	"github.com/recyclerd/recyclerd/internal/wire"
	pb "github.com/recyclerd/recyclerd/proto/recyclerd/v1"
)

func (r *Reader) item(record []byte, line int) (item *pb.Item, err error) {
	if r.options.Format == Lines {
		item = r.sized(&pb.Item{Content: bytes.Clone(record)})
	} else if item, err = r.jsonItem(record, line); err != nil {
		return nil, err
	}
	if n := len(item.GetContent()); n > wire.MaxContent {
		return nil, problem(line, "the content is %d bytes; no server takes more than %d", n, wire.MaxContent)
	}
	return item, nil
}

func (r *Reader) sized(item *pb.Item) *pb.Item {
	item.Size, item.Estimated = r.options.Size, item.GetEstimated() || !r.options.Fixed
	return item
}

func (r *Reader) jsonItem(record []byte, line int) (*pb.Item, error) {
	var compact bytes.Buffer
	if json.Compact(&compact, record) != nil {
		return nil, r.syntaxError(record, line)
	}
	value := compact.Bytes()
	if r.options.Records == "" {
		r.options.Records = Data
		if r.options.IDField == "" && describesItem(value) {
			r.options.Records = Items
		}
	}
	if r.options.Records == Items {
		return r.described(value, line)
	}
	item := r.sized(&pb.Item{Content: content(value)})
	var err error
	if r.options.IDField != "" {
		item.Id, err = id(value, r.options.IDField, line)
	}
	return item, err
}

// syntaxError parses again, since json.Compact does not say where it stopped.
func (r *Reader) syntaxError(record []byte, line int) error {
	var value json.RawMessage
	err := json.Unmarshal(record, &value)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		line = lineAt(record, max(0, min(int(syntax.Offset), len(record))-1), line)
	}
	if r.options.Format == JSONLines && string(bytes.TrimSpace(record)) == "{" {
		return problem(line, "an object runs over several lines; pipe the file through jq -c . or, to take the array in one of its keys, jq .KEY")
	}
	if r.options.Format == JSONLines {
		return problem(line, "%v; each line must be one whole JSON value (for text, use --format lines)", err)
	}
	return problem(line, "%v", err)
}

// content is a string's text, or any other value as JSON.
func content(value []byte) []byte {
	var text string
	if bytes.HasPrefix(value, []byte{'"'}) && json.Unmarshal(value, &text) == nil {
		return []byte(text)
	}
	return value
}

// id takes a whole number as it is, and hashes a string to a positive number.
func id(value []byte, field string, line int) (int64, error) {
	var object map[string]json.RawMessage
	if json.Unmarshal(value, &object) != nil || object[field] == nil {
		return 0, problem(line, "the record has no key %q for its id", field)
	}
	raw := object[field]
	if raw[0] == '"' {
		hash := fnv.New64a()
		hash.Write(content(raw))
		return max(1, int64(hash.Sum64()>>2)), nil // 62 bits
	}
	n, err := strconv.ParseInt(string(withoutPoint(raw)), 10, 64)
	if err != nil {
		return 0, problem(line, "the id %.40q is neither a string nor a whole number of 64 bits", raw)
	}
	return n, nil
}

// A description is an Item as a person writes it: the content is not in base64,
// as protobuf's own JSON would have it.
type description struct {
	ID          whole[int64]    `json:"id"`
	Count       whole[uint64]   `json:"count"`
	ViewType    whole[uint32]   `json:"view_type"`
	Size        *whole[int32]   `json:"size"`
	Estimated   bool            `json:"estimated"`
	AspectRatio float32         `json:"aspect_ratio"`
	CrossSize   whole[int32]    `json:"cross_size"`
	Span        whole[uint32]   `json:"span"`
	FullSpan    bool            `json:"full_span"`
	Sticky      bool            `json:"sticky"`
	NeverAnchor bool            `json:"never_anchor"`
	KeepAlive   bool            `json:"keep_alive"`
	Focusable   bool            `json:"focusable"`
	Placeholder bool            `json:"placeholder"`
	Content     json.RawMessage `json:"content"`
}

// A whole number may be written 12, "12" as protobuf's JSON has it, or 12.0 as data
// frames export it.
type whole[N int32 | int64 | uint32 | uint64] struct{ n N }

func (w *whole[N]) UnmarshalJSON(data []byte) error {
	if json.Unmarshal(withoutPoint(bytes.Trim(data, `"`)), &w.n) == nil {
		return nil
	}
	return &json.UnmarshalTypeError{Value: string(data), Type: reflect.TypeFor[N]()}
}

func withoutPoint(number []byte) []byte {
	if digits, fraction, ok := bytes.Cut(number, []byte(".")); ok && len(bytes.Trim(fraction, "0")) == 0 {
		return digits
	}
	return number
}

func describesItem(value []byte) bool {
	var object map[string]json.RawMessage
	if json.Unmarshal(value, &object) != nil || object["content"] == nil {
		return false
	}
	fields := (*pb.Item)(nil).ProtoReflect().Descriptor().Fields()
	for key := range object {
		// "viewType" is refused later, by name, rather than taken for data.
		if fields.ByTextName(key) == nil && fields.ByJSONName(key) == nil {
			return false
		}
	}
	return true
}

const dataHint = "to publish each record as it is, use --records data"

func (r *Reader) described(value []byte, line int) (*pb.Item, error) {
	if value[0] != '{' {
		return nil, problem(line, "an item is described by an object; %s", dataHint)
	}
	var d description
	decoder := json.NewDecoder(bytes.NewReader(value))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&d); err != nil {
		if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
			return nil, problem(line, "%q must be of type %s, not %.40q; %s", wrong.Field, wrong.Type, strings.Trim(wrong.Value, `"`), dataHint)
		}
		return nil, problem(line, "%.100s in an item; %s", strings.TrimPrefix(err.Error(), "json: "), dataHint)
	}
	item := &pb.Item{
		Id: d.ID.n, Count: d.Count.n, ViewType: d.ViewType.n, Estimated: d.Estimated, AspectRatio: d.AspectRatio,
		CrossSize: d.CrossSize.n, Span: d.Span.n, FullSpan: d.FullSpan, Sticky: d.Sticky, NeverAnchor: d.NeverAnchor,
		KeepAlive: d.KeepAlive, Focusable: d.Focusable, Placeholder: d.Placeholder, Content: content(d.Content),
	}
	if d.Size != nil {
		item.Size = d.Size.n
	} else if d.AspectRatio == 0 {
		r.sized(item)
	}
	return item, nil
}
