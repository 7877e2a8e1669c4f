"""Who works in a shop, and on what."""

from vcms_api import Shop


def workers_of(shop: Shop) -> tuple[str, ...]:
    """Names the workers. A shop that names them only in `routings` has none."""
    return shop.worker_names if shop.workers or shop.skills else ()


def skill_levels(shop: Shop) -> dict[tuple[str, str], str]:
    """Gives the level of each pair of a worker and a machine that has one. Without `skills`, all can run everything."""
    if shop.skills:
        return {(row.worker, row.machine): row.level or "skilled" for row in shop.skills}
    return {(worker, machine): "skilled" for worker in workers_of(shop) for machine in shop.machine_names}
