"""What scikit-learn expects of an estimator. Only the methods that it calls import it."""

import sys
from functools import cache
from typing import Any, Self

# scikit-learn's own value for a request that is to stay as it is.
UNCHANGED = "$UNCHANGED$"
WEIGHTED_METHODS = ("fit", "partial_fit", "score")


class NotFittedError(ValueError, AttributeError):
    def __reduce__(self) -> tuple[object, tuple[str]]:
        return not_fitted, (str(self),)


def not_fitted(message: str) -> NotFittedError:
    """In a program that has imported scikit-learn, it is that library's NotFittedError too."""
    theirs = sys.modules.get("sklearn.exceptions")
    kind = _joined(theirs.NotFittedError) if theirs else NotFittedError
    return kind(message)


@cache
def _joined(theirs: type) -> type[NotFittedError]:
    return type("NotFittedError", (NotFittedError, theirs), {})


class Routing:
    """scikit-learn's metadata routing, by which a Pipeline passes `sample_weight` on."""

    def get_metadata_routing(self) -> Any:
        """For scikit-learn: which methods are to be passed `sample_weight`."""
        from sklearn.utils.metadata_routing import MetadataRequest, get_routing_for_object

        if hasattr(self, "_metadata_request"):  # `clone` keeps an attribute of this name
            return get_routing_for_object(self._metadata_request)
        request = MetadataRequest(owner=type(self).__name__)
        for method in WEIGHTED_METHODS:
            getattr(request, method).add_request(param="sample_weight", alias=None)
        return request

    def set_fit_request(self, *, sample_weight: bool | str | None = UNCHANGED) -> Self:
        """For scikit-learn: ask for `sample_weight` in `fit`."""
        return self._request("fit", sample_weight)

    def set_partial_fit_request(self, *, sample_weight: bool | str | None = UNCHANGED) -> Self:
        """For scikit-learn: ask for `sample_weight` in `partial_fit`."""
        return self._request("partial_fit", sample_weight)

    def set_score_request(self, *, sample_weight: bool | str | None = UNCHANGED) -> Self:
        """For scikit-learn: ask for `sample_weight` in `score`."""
        return self._request("score", sample_weight)

    def _request(self, method: str, alias: bool | str | None) -> Self:
        request = self.get_metadata_routing()
        if alias != UNCHANGED:
            getattr(request, method).add_request(param="sample_weight", alias=alias)
        self._metadata_request: Any = request
        return self


def tags(classifier: bool) -> Any:
    from sklearn.utils import ClassifierTags, InputTags, Tags, TargetTags

    return Tags(
        estimator_type="classifier" if classifier else "density_estimator",
        target_tags=TargetTags(required=classifier),
        classifier_tags=ClassifierTags() if classifier else None,
        input_tags=InputTags(one_d_array=True, two_d_array=False, string=True),
    )
