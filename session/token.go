package session

import (
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"encoding/hex"
	"strings"
)

// A resume token is a format prefix and 256 random bits.
const (
	tokenPrefix = "r1."
	secretSize  = 32
)

var tokenEncoding = base64.RawURLEncoding.Strict()

func newToken() string {
	var secret [secretSize]byte
	_, _ = rand.Read(secret[:]) // it never fails
	return tokenPrefix + tokenEncoding.EncodeToString(secret[:])
}

// checkpointKey returns where a token's session is stored, if it is a token at
// all. The key is a hash, so the store never holds a token, and another identity
// looks in another place and finds nothing.
func checkpointKey(token, identity string) (key string, ok bool) {
	encoded, ok := strings.CutPrefix(token, tokenPrefix)
	if !ok || len(encoded) != tokenEncoding.EncodedLen(secretSize) {
		return "", false
	}
	secret, err := tokenEncoding.DecodeString(encoded)
	if err != nil || len(secret) != secretSize {
		return "", false
	}
	sum := sha256.Sum256(append(secret, identity...))
	return hex.EncodeToString(sum[:]), true
}
