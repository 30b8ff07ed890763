"""The paper's identities, proved for listed sizes by expanding both sides in generic symbols."""
