from concurrent.futures import Future, wait

from inspector.inspecting import right_of_way
from inspector.inspecting.right_of_way import PhotosInHand, YieldingPool


def test_a_step_of_a_pass_waits_for_the_photo_in_hand(monkeypatch):
    monkeypatch.setattr(right_of_way, "LONGEST_WAIT_S", 600)
    photos, photo = PhotosInHand(), Future()
    photos.add(photo)
    with YieldingPool(photos, 1, lambda: None) as pool:
        step = pool.submit(photo.done)
        wait([step], 0.1)
        photo.set_result(None)
        assert step.result(60) and photos.count == 0


def test_photos_without_end_do_not_stop_a_pass(monkeypatch):
    monkeypatch.setattr(right_of_way, "LONGEST_WAIT_S", 0.01)
    photos = PhotosInHand()
    photos.add(Future())
    with YieldingPool(photos, 2, lambda: None) as pool:
        assert list(pool.map(abs, [-1, -2, -3], timeout=60)) == [1, 2, 3]
