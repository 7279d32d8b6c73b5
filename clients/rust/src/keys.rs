use crate::transport::path_to;
use crate::{
    Client, CreateKeyParams, Key, List, ListKeysParams, Result, RevokeKeyParams, RotateKeyParams,
    UpdateKeyParams,
};

/// Calls on keys, which need the `admin` scope.
impl Client {
    /// The key's `secret` is shown this once.
    pub async fn create_key(&self, params: CreateKeyParams) -> Result<Key> {
        self.request("POST", "/v1/keys", params).await
    }

    pub fn list_keys(&self, params: ListKeysParams) -> List<Key> {
        self.list("/v1/keys", params)
    }

    pub async fn get_key(&self, id: &str) -> Result<Key> {
        self.request("GET", &path_to("keys", id, "")?, ()).await
    }

    /// Only the fields that you give change, and `Some(None)` lifts a restriction.
    pub async fn update_key(&self, id: &str, params: UpdateKeyParams) -> Result<Key> {
        self.request("PATCH", &path_to("keys", id, "")?, params).await
    }

    /// The key's very next request is refused.
    pub async fn revoke_key(&self, id: &str, params: RevokeKeyParams) -> Result<Key> {
        self.request("DELETE", &path_to("keys", id, "")?, params).await
    }

    /// Returns the key's successor, with its `secret`.
    pub async fn rotate_key(&self, id: &str, params: RotateKeyParams) -> Result<Key> {
        self.request("POST", &path_to("keys", id, "/rotate")?, params).await
    }

    /// Reveals the secret of a leaked key's replacement, once.
    pub async fn claim_key(&self, id: &str) -> Result<Key> {
        self.request("POST", &path_to("keys", id, "/claim")?, ()).await
    }
}
